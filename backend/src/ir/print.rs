//! The intermediate language as text. Locals are `v0`, globals `g0` and linked addresses `@0+0`.

use std::fmt::{self, Display, Formatter};

use super::{
    BlockId, Call, Comparison, Exit, Function, Graph, Instruction, Kinds, Operand, Operation,
    Place, Test, Var,
};

impl Display for Function {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let parameters = self.show_all(self.parameters.iter().map(|&var| var.into()));
        writeln!(f, "function {} @{} ({parameters})", self.name, self.item.0)?;
        for block in Graph::new(self).order {
            writeln!(f, "{block}: {}", word(self[block].heat))?;
            for instruction in &self[block].instructions {
                let result = self.show_result(instruction.result());
                writeln!(f, "    {result}{}", self.show_instruction(instruction))?;
            }
            let exit = &self[block].exit;
            write!(f, "    {}{}", self.show_result(exit.result()), self.show_exit(exit))?;
            exit.successors().try_for_each(|next| write!(f, " -> {next}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}

impl Display for BlockId {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "b{}", self.0)
    }
}

impl Display for Kinds {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let names = Kinds::NAMES.iter().filter(|(kind, _)| kind.within(*self));
        f.write_str(&names.map(|(_, name)| name.to_lowercase()).collect::<Vec<_>>().join("|"))
    }
}

fn word(variant: impl fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

impl Function {
    fn show_instruction(&self, instruction: &Instruction) -> String {
        match *instruction {
            Instruction::Move(_, value) => self.show(value),
            Instruction::Assume(var, fact) => {
                format!("assume {} {}", fact.kinds, self.show(var.into()))
            }
            Instruction::Word(_, operator, left, right) => {
                format!("word {} {}", word(operator), self.show_all([left, right]))
            }
            Instruction::Small(operation, _) => format!("small {}", self.show_operation(operation)),
            Instruction::Select(_, test, yes, no) => {
                format!("select ({}) {}", self.show_test(test), self.show_all([yes, no]))
            }
            Instruction::Load(_, place) => self.show_place(place),
            Instruction::Store(place, value) => {
                format!("store {}, {}", self.show_place(place), self.show(value))
            }
            Instruction::Update(place, value) => {
                format!("update {}, {}", self.show_place(place), self.show(value))
            }
            Instruction::WriteBack(place, var, _) => {
                format!("write back {}, {}", self.show_place(place), self.show(var.into()))
            }
            Instruction::VectorLength(_, vector) => format!("length {}", self.show(vector)),
            Instruction::Allocate(_, tag, ref words) => {
                format!("new {} {}", Kinds::of_word(tag), self.show_all(words.iter().copied()))
            }
            Instruction::ReadFrame(_) => "frame".into(),
            Instruction::ReadHeap(_) => "heap".into(),
            Instruction::SetHeap(value) => format!("heap = {}", self.show(value)),
        }
    }

    fn show_exit(&self, exit: &Exit) -> String {
        match *exit {
            Exit::Jump(_) => "jump".into(),
            Exit::Branch(test, ..) => format!("if {}", self.show_test(test)),
            Exit::Switch(index, _) => format!("switch {}", self.show(index)),
            Exit::Arithmetic(operation, ..) => {
                format!("generic {}", self.show_operation(operation))
            }
            Exit::Compare(comparison, ..) => {
                format!("if generic {}", self.show_test(Test::Words(comparison)))
            }
            Exit::Checked(operation, ..) => format!("checked {}", self.show_operation(operation)),
            Exit::Call(ref call, ..) => format!("call {}", self.show_call(call)),
            Exit::TailCall(ref call) => format!("tail call {}", self.show_call(call)),
            Exit::Fail(ref call) => format!("fail {}", self.show_call(call)),
            Exit::Return(value) => format!("return {}", self.show(value)),
        }
    }

    fn show_test(&self, test: Test) -> String {
        match test {
            Test::Is(kinds, value) => format!("{kinds} {}", self.show(value)),
            Test::Describes(descriptor, record) => {
                format!("describes {}", self.show_all([descriptor.into(), record]))
            }
            Test::Words(Comparison(condition, left, right)) => {
                format!("{} {}", word(condition), self.show_all([left, right]))
            }
            Test::HeapFull(bytes) => format!("heap lacks {bytes}"),
            Test::StackFull => "stack is full".into(),
        }
    }

    fn show_operation(&self, Operation { operator, left, right, .. }: Operation) -> String {
        format!("{} {}", word(operator), self.show_all([left, right]))
    }

    fn show_place(&self, Place { base, tag, offset, index, width }: Place) -> String {
        format!("{}({}{:+})[{}]", word(width), self.show(base), offset - tag, self.show(index))
    }

    fn show_call(&self, call: &Call) -> String {
        format!("{}({})", self.show(call.callee), self.show_all(call.arguments.iter().copied()))
    }

    fn show_result(&self, result: Option<Var>) -> String {
        result.map_or_else(String::new, |var| format!("{} = ", self.show(var.into())))
    }

    fn show_all(&self, operands: impl IntoIterator<Item = Operand>) -> String {
        operands.into_iter().map(|operand| self.show(operand)).collect::<Vec<_>>().join(", ")
    }

    fn show(&self, operand: Operand) -> String {
        match operand {
            Operand::Var(var) => match self.global(var) {
                Some(global) => format!("g{}", global.address.offset / 8),
                None => format!("v{}", var.0),
            },
            Operand::Word(word) if word % 2 == 0 => (word / 2).to_string(),
            Operand::Word(word) => format!("{word:#x}"),
            Operand::Address(address) => format!("@{}{:+}", address.item.0, address.offset),
        }
    }
}
