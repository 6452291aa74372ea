import static java.lang.classfile.ClassFile.ACC_PRIVATE;
import static java.lang.classfile.ClassFile.ACC_STATIC;
import static java.lang.constant.ConstantDescs.CLASS_INIT_NAME;
import static java.lang.constant.ConstantDescs.INIT_NAME;
import static java.lang.constant.ConstantDescs.MTD_void;

import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Opcode;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodType;

/** Adds to a class a method that holds a copy of one of its instructions, and runs it. */
final class ReferenceProbe {
    private static final String PROBE = "probe$reference";

    /** Unlike that of any real constructor. */
    private static final MethodType CONSTRUCTOR = MethodType.methodType(void.class, Void[][][].class);

    private final Sandbox sandbox;
    private final ClassModel caller;
    private final String name;
    private final String method;
    private final Site site;

    ReferenceProbe(Sandbox sandbox, ClassModel caller, String method, Site site) {
        this.sandbox = sandbox;
        this.caller = caller;
        this.name = caller.thisClass().asInternalName();
        this.method = method;
        this.site = site;
    }

    /** What an instruction may do depends on the kind of method that it is in. */
    Verdict run() {
        if (method.equals(CLASS_INIT_NAME)) {
            return inInitialiser();
        }
        boolean needsConstructor = method.equals(INIT_NAME) && (is(Opcode.PUTFIELD) || mayInitialiseThis());
        return needsConstructor ? inConstructor() : inPlainMethod();
    }

    private Verdict inInitialiser() {
        install(ClassTransform.ACCEPT_ALL, CLASS_INIT_NAME, MTD_void, ACC_STATIC);
        return Sandbox.observe(() -> Class.forName(name.replace('/', '.'), true, sandbox));
    }

    private Verdict inConstructor() {
        install(Edits.MAKE_CONCRETE, INIT_NAME, CONSTRUCTOR.describeConstable().orElseThrow(), ACC_PRIVATE);
        return Sandbox.observe(
                () -> sandbox.lookupIn(name).findConstructor(sandbox.load(name), CONSTRUCTOR).invoke(null));
    }

    private Verdict inPlainMethod() {
        boolean needsInstance = isSuperCall();
        boolean isInterface = Edits.isInterface(caller);
        ClassTransform edit = needsInstance && !isInterface ? Edits.MAKE_CONCRETE : ClassTransform.ACCEPT_ALL;
        install(edit, PROBE, MTD_void.insertParameterTypes(0, caller.thisClass().asSymbol()), ACC_PRIVATE | ACC_STATIC);
        return Sandbox.observe(() -> {
            Object receiver = needsInstance ? sandbox.allocate(isInterface ? implementation() : name) : null;
            Class<?> host = sandbox.load(name);
            sandbox.lookupIn(name).findStatic(host, PROBE, MethodType.methodType(void.class, host)).invoke(receiver);
        });
    }

    private String implementation() {
        String implementation = name + "$ProbeReceiver";
        sandbox.put(implementation, ClassFile.of().build(ClassDesc.ofInternalName(implementation),
                builder -> builder.withInterfaceSymbols(caller.thisClass().asSymbol())));
        return implementation;
    }

    private void install(ClassTransform edit, String probe, MethodTypeDesc type, int flags) {
        ClassTransform addProbe = ClassTransform.endHandler(
                builder -> builder.withMethodBody(probe, type, flags, code -> emit(code, probe)));
        sandbox.put(name, Edits.apply(sandbox.read(name), edit.andThen(addProbe)));
    }

    private void emit(CodeBuilder code, String probe) {
        for (ClassEntry caught : site.caught()) {
            // This resolves the constant that the search for a handler would.
            code.iconst_0().anewarray(caught).pop();
        }
        if (site.instruction() instanceof InvokeInstruction call && !is(Opcode.INVOKESTATIC)) {
            if (probe.equals(INIT_NAME) || probe.equals(PROBE) && isSuperCall()) {
                code.aload(0);
            } else if (call.name().equalsString(INIT_NAME)) {
                code.new_(call.owner());
            } else {
                // Resolution comes before the check for null, which keeps the method from running.
                code.aconst_null();
            }
        }
        if (site.instruction() != null) {
            Operands.push(code, site.instruction());
            code.with(site.instruction());
        }
        if (probe.equals(INIT_NAME)) {
            // A constructor that has called no other may not return.
            code.aconst_null().athrow();
        } else {
            code.return_();
        }
    }

    private boolean is(Opcode opcode) {
        return site.instruction() != null && site.instruction().opcode() == opcode;
    }

    private boolean isSuperCall() {
        return is(Opcode.INVOKESPECIAL) && !((InvokeInstruction) site.instruction()).name().equalsString(INIT_NAME);
    }

    private boolean mayInitialiseThis() {
        return site.instruction() instanceof InvokeInstruction call
                && call.name().equalsString(INIT_NAME)
                && (call.owner().equals(caller.thisClass()) || call.owner().equals(caller.superclass().orElse(null)));
    }
}
