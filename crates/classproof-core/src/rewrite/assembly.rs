//! Laying copies of instructions out as code, with the tables that point into it.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::body::{Attribute, Body, LINES, VARIABLES, require_room};
use super::inlining::{Exits, InstructionCopy};
use super::origins::Origins;
use super::patches::{ACONST_NULL, POP, Patches};
use crate::bytecode::{Instruction, Switch, decode};
use crate::classfile::writer::Writer;
use crate::classfile::{Code, Handler, Pc, SourceLines, VariableRow, variable_scope};
use crate::environment::Environment;
use crate::storage::Heap;
use crate::violation::Check;

const GOTO: u8 = 0xA7;
const IFNULL: u8 = 0xC6;
const GOTO_W: u8 = 0xC8;

/// Puts `copies` of the instructions of `code` in the place of those of `body`.
pub(super) fn assemble(
    body: &mut Body<'_>,
    code: &Code<'_>,
    copies: &BTreeMap<InstructionCopy, Exits>,
    patches: &Patches,
    env: &mut Environment<'_, Heap>,
) -> Check<Origins> {
    let mut placement = Placement {
        code: code.bytecode,
        patches,
        copies: copies.iter().map(|(&copy, exits)| (copy, exits)).collect(),
        offsets: alloc::vec![0; copies.len() + 1],
        is_far: alloc::vec![false; copies.len()],
    };
    // A jump only ever turns far, so this settles.
    body.bytecode = loop {
        env.budget.spend(64 * copies.len())?;
        if let Some(bytecode) = placement.emit()? {
            break bytecode.into();
        }
    };
    body.handlers = placement.handlers(code)?.into();

    // Whatever else the code has, it points into the old offsets in ways that are not known here.
    let lines = body.attributes.iter().position(|it| it.name == LINES);
    let mut numbers = 0..;
    body.attributes.retain(|it| numbers.next() == lines || VARIABLES.contains(&it.name));
    for table in &mut body.attributes {
        if table.name == LINES {
            table.set_rows(&placement.lines(&SourceLines::of(code, env.pool)));
        } else {
            env.budget.spend(table.content.len() / 10 * copies.len())?;
            placement.move_variables(table)?;
        }
    }
    let origins = placement.copies.iter().map(|(copy, _)| copy.pc);
    Ok(Origins(placement.offsets.iter().copied().zip(origins).collect()))
}

struct Placement<'a> {
    code: &'a [u8],
    patches: &'a Patches,
    copies: Vec<(InstructionCopy, &'a Exits)>,
    /// The new offset of each copy, followed by the end of the code.
    offsets: Vec<usize>,
    /// For each copy, whether its jumps need four-byte offsets.
    is_far: Vec<bool>,
}

impl Placement<'_> {
    /// Writes the code with the offsets of the last attempt. Returns `None` if they turn out to be
    /// wrong.
    fn emit(&mut self) -> Check<Option<Vec<u8>>> {
        let mut out = Writer(self.patches.prologue.clone());
        let (mut offsets, mut too_far) = (Vec::new(), Vec::new());
        for number in 0..self.copies.len() {
            offsets.push(out.0.len());
            if !self.emit_copy(number, &mut out)? {
                too_far.push(number);
            }
            require_room(out.0.len())?;
        }
        offsets.push(out.0.len());
        if core::mem::replace(&mut self.offsets, offsets) != self.offsets {
            return Ok(None);
        }
        too_far.iter().for_each(|&number| self.is_far[number] = true);
        Ok(too_far.is_empty().then_some(out.0))
    }

    /// Writes one copy, and returns whether its jumps can reach their targets.
    fn emit_copy(&self, number: usize, out: &mut Writer) -> Check<bool> {
        let ((InstructionCopy { pc, .. }, exits), is_far) =
            (self.copies[number], self.is_far[number]);
        let (instruction, end) = decode(self.code, pc)?;
        let (bytes, mut reaches) = (&self.code[pc.as_usize()..end.as_usize()], true);
        let mut jump = |out: &mut Writer, opcode: u8, target: InstructionCopy| {
            let distance = self.distance(out.0.len(), target);
            if is_far {
                out.bytes(&[GOTO_W]);
                out.bytes(&distance.to_be_bytes());
            } else {
                reaches &= i16::try_from(distance).is_ok();
                out.bytes(&[opcode]);
                out.u16(distance as u16);
            }
        };
        let following = self.copies.get(number + 1).map(|&(copy, _)| copy);
        let patch = self.patches.at.get(&pc);
        let opcode = patch.and_then(|it| it.opcode).unwrap_or(bytes[0]);
        out.bytes(patch.map_or(&[], |it| &it.before));
        match instruction {
            Instruction::If(..) => {
                if is_far {
                    out.bytes(&[opposite(opcode), 0, 8]);
                }
                jump(out, opcode, exits.targets[0]);
            }
            Instruction::Jsr(_) => {
                // The subroutine stores this in the place of its return address.
                out.bytes(&[ACONST_NULL]);
                jump(out, GOTO, exits.targets[0]);
            }
            Instruction::Goto(_) | Instruction::Ret(_) => jump(out, GOTO, exits.targets[0]),
            // Type checking refuses a switch without cases at the end of the code.
            Instruction::Switch(_) if exits.targets.len() == 1 => {
                out.bytes(&[POP]);
                jump(out, GOTO, exits.targets[0]);
            }
            Instruction::Switch(_) => {
                self.emit_switch(Switch::at(self.code, pc)?, bytes, exits, out);
            }
            _ => {
                out.bytes(&[opcode]);
                out.bytes(&bytes[1..]);
            }
        }
        out.bytes(patch.map_or(&[], |it| &it.after));
        if let Some(next) = exits.next.filter(|&next| Some(next) != following) {
            jump(out, GOTO, next);
        }
        Ok(reaches)
    }

    fn emit_switch(&self, switch: Switch<'_>, bytes: &[u8], exits: &Exits, out: &mut Writer) {
        let start = out.0.len();
        out.bytes(&bytes[..1]);
        out.0.resize(out.0.len().next_multiple_of(4), 0);
        let mut words: Vec<[u8; 4]> = bytes[1 + switch.padding.len()..].as_chunks().0.into();
        for (word, &target) in switch.target_words().zip(&exits.targets) {
            words[word] = self.distance(start, target).to_be_bytes();
        }
        out.bytes(words.as_flattened());
    }

    fn distance(&self, from: usize, to: InstructionCopy) -> i32 {
        self.offset(to) as i32 - from as i32
    }

    fn offset(&self, copy: InstructionCopy) -> usize {
        self.offsets[self.copies.partition_point(|&(other, _)| other < copy)]
    }

    /// Builds the new exception table. Rows keep their order, which decides who catches first.
    fn handlers(&self, code: &Code<'_>) -> Check<Vec<[u8; 8]>> {
        let mut pieces: Vec<Vec<Handler>> = code.handlers().map(|_| Vec::new()).collect();
        let catch_types: Vec<_> = code.handlers().map(|it| it.catch_type).collect();
        for ((_, exits), bounds) in self.copies.iter().zip(self.offsets.windows(2)) {
            for &(row, target) in &exits.handlers {
                let [start, end, target] =
                    [bounds[0], bounds[1], self.offset(target)].map(|it| Pc(it as u32));
                match pieces[row].last_mut() {
                    Some(last) if last.end == start && last.target == target => last.end = end,
                    _ => pieces[row].push(Handler {
                        start,
                        end,
                        target,
                        catch_type: catch_types[row],
                    }),
                }
            }
        }
        let rows: Vec<[u8; 8]> = pieces.iter().flatten().map(|it| it.row()).collect();
        require_room(rows.len()).map(|()| rows)
    }

    fn lines(&self, lines: &SourceLines) -> Vec<[u8; 4]> {
        let (mut rows, mut last) = (Vec::new(), None);
        for ((copy, _), &offset) in self.copies.iter().zip(&self.offsets) {
            if let Some(line) =
                lines.line_at(copy.pc).filter(|&line| last.replace(line) != Some(line))
            {
                rows.push((u32::from(offset as u16) << 16 | u32::from(line)).to_be_bytes());
            }
        }
        rows
    }

    fn move_variables(&self, table: &mut Attribute<'_>) -> Check {
        let mut rows: Vec<VariableRow> = Vec::new();
        for row in table.rows::<10>() {
            let (start, end) = variable_scope(row);
            let is_in_scope =
                |(copy, _): &(InstructionCopy, &Exits)| (start..end).contains(&copy.pc);
            let mut first = 0;
            for run in self.copies.chunk_by(|a, b| is_in_scope(a) == is_in_scope(b)) {
                let [start, end] = [first, first + run.len()].map(|at| self.offsets[at] as u32);
                let mut moved = *row;
                moved[..4].copy_from_slice(&(start << 16 | (end - start)).to_be_bytes());
                rows.extend(is_in_scope(&run[0]).then_some(moved));
                first += run.len();
            }
            require_room(rows.len())?;
        }
        // Two scopes of one variable can shrink to the same code.
        let mut seen = alloc::collections::BTreeSet::new();
        rows.retain(|&row| seen.insert(row));
        table.set_rows(&rows);
        Ok(())
    }
}

/// The conditional branch that jumps when this one does not. Opposite opcodes are neighbours.
fn opposite(opcode: u8) -> u8 {
    if opcode >= IFNULL { opcode ^ 1 } else { ((opcode - 1) ^ 1) + 1 }
}
