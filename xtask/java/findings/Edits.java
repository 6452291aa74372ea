import static java.lang.classfile.ClassFile.ACC_ABSTRACT;
import static java.lang.classfile.ClassFile.ACC_PRIVATE;
import static java.lang.classfile.ClassFile.ACC_STATIC;
import static java.lang.constant.ConstantDescs.CLASS_INIT_NAME;
import static java.lang.constant.ConstantDescs.MTD_void;

import java.lang.classfile.AccessFlags;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.MethodModel;
import java.lang.reflect.AccessFlag;
import java.util.function.Predicate;

/** Changes to class files. They keep the constant pool, and the bytes of all code that stays. */
final class Edits {
    static final ClassTransform MAKE_CONCRETE = (builder, element) -> {
        if (element instanceof AccessFlags flags) {
            builder.withFlags(flags.flagsMask() & ~ACC_ABSTRACT);
        } else {
            builder.with(element);
        }
    };

    static byte[] apply(byte[] bytes, ClassTransform transform) {
        return ClassFile.of().transformClass(ClassFile.of().parse(bytes), transform);
    }

    static boolean isInterface(ClassModel model) {
        return model.flags().has(AccessFlag.INTERFACE);
    }

    /** Turns the static initialiser into a plain method, which is still verified but never run. */
    static byte[] disarmInitialiser(byte[] bytes) {
        ClassModel model = ClassFile.of().parse(bytes);
        boolean allowsStaticMethods = !isInterface(model) || model.majorVersion() >= ClassFile.JAVA_8_VERSION;
        return ClassFile.of().transformClass(model, (builder, element) -> {
            if (!(element instanceof MethodModel method && method.methodName().equalsString(CLASS_INIT_NAME))) {
                builder.with(element);
            } else if (allowsStaticMethods) {
                builder.withMethod("probe$disarmed", MTD_void, ACC_PRIVATE | ACC_STATIC,
                        renamed -> method.code().ifPresent(renamed::with));
            }
        });
    }

    /** Gives all other methods a body that is sure to verify. */
    static byte[] keepCodeOf(byte[] bytes, Predicate<MethodModel> kept) {
        return apply(bytes, (builder, element) -> {
            if (element instanceof MethodModel method && method.code().isPresent() && !kept.test(method)) {
                builder.withMethodBody(method.methodName(), method.methodType(), method.flags().flagsMask(),
                        code -> code.aconst_null().athrow());
            } else {
                builder.with(element);
            }
        });
    }
}
