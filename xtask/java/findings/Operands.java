import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Instruction;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.instruction.FieldInstruction;
import java.lang.classfile.instruction.InvokeDynamicInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.NewMultiArrayInstruction;
import java.lang.classfile.instruction.NewReferenceArrayInstruction;
import java.lang.classfile.instruction.TypeCheckInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;

/** Dummy operands. They are null where possible, since the verifier loads no class to check a null. */
final class Operands {
    /** Pushes what the instruction pops, except the receiver of a call. */
    static void push(CodeBuilder code, Instruction instruction) {
        switch (instruction) {
            case FieldInstruction field -> {
                Opcode opcode = field.opcode();
                if (opcode == Opcode.GETFIELD || opcode == Opcode.PUTFIELD) {
                    code.aconst_null();
                }
                if (opcode == Opcode.PUTSTATIC || opcode == Opcode.PUTFIELD) {
                    pushZero(code, field.typeSymbol());
                }
            }
            case InvokeInstruction call -> pushArguments(code, call.typeSymbol());
            case InvokeDynamicInstruction call -> pushArguments(code, call.typeSymbol());
            // On null, these would resolve nothing.
            case TypeCheckInstruction _ -> code.ldc("");
            case NewReferenceArrayInstruction _ -> code.iconst_0();
            case NewMultiArrayInstruction array -> {
                for (int i = 0; i < array.dimensions(); i++) {
                    code.iconst_0();
                }
            }
            default -> {}
        }
    }

    static void pushArguments(CodeBuilder code, MethodTypeDesc type) {
        type.parameterList().forEach(parameter -> pushZero(code, parameter));
    }

    private static void pushZero(CodeBuilder code, ClassDesc type) {
        switch (TypeKind.from(type)) {
            case REFERENCE -> code.aconst_null();
            case LONG -> code.lconst_0();
            case FLOAT -> code.fconst_0();
            case DOUBLE -> code.dconst_0();
            default -> code.iconst_0();
        }
    }
}
