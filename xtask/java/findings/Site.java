import java.lang.classfile.CodeElement;
import java.lang.classfile.Instruction;
import java.lang.classfile.attribute.CodeAttribute;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.classfile.instruction.ConstantInstruction.LoadConstantInstruction;
import java.lang.classfile.instruction.FieldInstruction;
import java.lang.classfile.instruction.InvokeDynamicInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.NewMultiArrayInstruction;
import java.lang.classfile.instruction.NewObjectInstruction;
import java.lang.classfile.instruction.NewReferenceArrayInstruction;
import java.lang.classfile.instruction.TypeCheckInstruction;
import java.util.List;

/** The references at one offset: the types caught there, and the instruction, or null if it has none. */
record Site(List<ClassEntry> caught, Instruction instruction) {
    static Site at(CodeAttribute code, int pc) {
        List<ClassEntry> caught = code.exceptionHandlers().stream()
                .filter(row -> code.labelToBci(row.handler()) == pc)
                .flatMap(row -> row.catchType().stream())
                .toList();
        int offset = 0;
        for (CodeElement element : code) {
            if (element instanceof Instruction instruction) {
                if (offset == pc && hasReference(instruction)) {
                    return new Site(caught, instruction);
                }
                offset += instruction.sizeInBytes();
            }
        }
        return new Site(caught, null);
    }

    private static boolean hasReference(Instruction instruction) {
        return instruction instanceof FieldInstruction
                || instruction instanceof InvokeInstruction
                || instruction instanceof InvokeDynamicInstruction
                || instruction instanceof LoadConstantInstruction
                || instruction instanceof TypeCheckInstruction
                || instruction instanceof NewObjectInstruction
                || instruction instanceof NewReferenceArrayInstruction
                || instruction instanceof NewMultiArrayInstruction;
    }
}
