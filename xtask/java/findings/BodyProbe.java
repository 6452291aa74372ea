import static java.lang.classfile.ClassFile.ACC_STATIC;

import java.lang.classfile.ClassBuilder;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.Opcode;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodType;

/** Calls an inherited declaration on an instance of the class that is said to have no body for it. */
final class BodyProbe {
    private static final String PROBE = "probe$body";
    private static final MethodType TYPE = MethodType.methodType(void.class, Object.class);

    static Verdict run(Sandbox sandbox, Finding finding) {
        return Sandbox.observe(() -> {
            String host = install(sandbox, finding);
            Object receiver = sandbox.allocate(finding.className());
            sandbox.lookupIn(host).findStatic(sandbox.load(host), PROBE, TYPE).invoke(receiver);
        });
    }

    /** Puts the call into a class that has access to the declaration, and returns its name. */
    private static String install(Sandbox sandbox, Finding finding) throws ClassNotFoundException {
        Class<?> target = sandbox.load(finding.target());
        if (target.getClassLoader() == sandbox) {
            String neighbour = finding.target() + "$ProbeNeighbour";
            sandbox.put(neighbour, ClassFile.of().build(ClassDesc.ofInternalName(neighbour),
                    builder -> addCall(builder, finding, finding.target(), target.isInterface())));
            return neighbour;
        }
        // No class can join a package of the platform, but a subclass may call what is protected.
        String heir = finding.className();
        sandbox.put(heir, Edits.apply(sandbox.read(heir),
                ClassTransform.endHandler(builder -> addCall(builder, finding, heir, target.isInterface()))));
        return heir;
    }

    private static void addCall(ClassBuilder host, Finding finding, String receiverType, boolean isInterface) {
        MethodTypeDesc type = MethodTypeDesc.ofDescriptor(finding.memberDescriptor());
        Opcode opcode = isInterface ? Opcode.INVOKEINTERFACE : Opcode.INVOKEVIRTUAL;
        host.withMethodBody(PROBE, TYPE.describeConstable().orElseThrow(), ACC_STATIC, code -> {
            code.aload(0).checkcast(ClassDesc.ofInternalName(receiverType));
            Operands.pushArguments(code, type);
            code.invoke(opcode, ClassDesc.ofInternalName(finding.target()), finding.member(), type, isInterface);
            code.return_();
        });
    }
}
