import java.lang.classfile.MethodModel;
import java.util.List;

/** Where classproof claims a fault. What it does not state is empty, or -1. */
record Finding(
        String className,
        String method,
        String descriptor,
        int pc,
        String target,
        String member,
        String memberDescriptor) {

    static Finding of(List<String> fields) {
        int pc = fields.get(3).isEmpty() ? -1 : Integer.parseInt(fields.get(3));
        return new Finding(
                fields.get(0), fields.get(1), fields.get(2), pc, fields.get(4), fields.get(5), fields.get(6));
    }

    boolean isIn(MethodModel candidate) {
        return candidate.methodName().equalsString(method) && candidate.methodType().equalsString(descriptor);
    }
}
