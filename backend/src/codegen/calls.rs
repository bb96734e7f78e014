//! Parameters, calls and returns.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, AbiParam, InstBuilder, Signature, Value};
use cranelift_codegen::isa::CallConv;

use super::emitter::Emitter;
use crate::ir::{BlockId, Call, Convention, Operand, Position, Var};
use crate::layout::{ARGUMENT_REGISTERS, ARGUMENTS_OFFSET};
use crate::object::ItemId;

fn signature(convention: Convention, parameters: usize) -> Signature {
    let (call_conv, results) = match convention {
        Convention::Scheme => (CallConv::Tail, 1),
        Convention::Host => (CallConv::SystemV, 1),
        Convention::Preserving => (CallConv::PreserveAll, 0),
    };
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(results), call_conv }
}

impl Emitter<'_> {
    pub fn receive_parameters(&mut self) {
        let parameters = &self.function.parameters;
        let in_registers = parameters.len().min(ARGUMENT_REGISTERS);
        self.cursor.func.signature = signature(self.function.convention, in_registers);
        self.cursor.func.name = clif::UserFuncName::user(0, self.function.item.0);
        let entry = self.new_block(false);
        self.switch_to(entry);
        let extra = (parameters.len() > in_registers).then(|| self.workspace(ARGUMENTS_OFFSET));
        for (index, &var) in parameters.iter().enumerate() {
            let value = match extra {
                Some(extra) if index >= in_registers => self.load(extra, index as i64 * 8),
                _ => self.cursor.func.dfg.append_block_param(entry, I64),
            };
            self.write(var, value);
        }
    }

    /// A call, with the variable that gets its result and the block that follows, if it returns.
    pub fn call(&mut self, call: &Call, then: Option<(Var, BlockId)>) -> Value {
        let (callee, arguments) = self.pass(call);
        let mut roots = Vec::new();
        if let Some((result, next)) = then {
            roots.extend(self.liveness.live_in(next).iter().filter(|&&var| var != result));
        }
        if let Position::Held(var) = call.position {
            roots = vec![var];
        }
        let (function, keeps_globals) = (self.function, then.is_some() || self.needs_globals(call));
        self.flush(|var| match function.global(var) {
            Some(_) => keeps_globals,
            None => roots.binary_search(&var).is_ok(),
        });
        let instruction = self.call_instruction(callee, &arguments);
        if !roots.is_empty() || !matches!(call.position, Position::Unknown) {
            let roots =
                roots.into_iter().flat_map(|var| self.frame.home(var).to_le_bytes()).collect();
            self.cursor.func.set_srcloc(instruction, clif::SourceLoc::new(self.sites.len() as u32));
            self.sites.push((call.position, roots));
        }
        let result = self.cursor.func.dfg.first_result(instruction);
        if then.is_some() { self.detached(result) } else { result }
    }

    /// Whether anything may look at the global variables after a call that does not return.
    pub fn needs_globals(&self, failure: &Call) -> bool {
        failure.reenters || self.options.catches
    }

    pub fn tail_call(&mut self, call: &Call) {
        let (callee, arguments) = self.pass(call);
        self.flush_globals();
        if self.function.convention != Convention::Scheme {
            let instruction = self.call_instruction(callee, &arguments);
            return self.return_value(self.cursor.func.dfg.first_result(instruction));
        }
        match callee {
            Callee::Direct(function) => self.cursor.ins().return_call(function, &arguments),
            Callee::Indirect(signature, code) => {
                self.cursor.ins().return_call_indirect(signature, code, &arguments)
            }
        };
    }

    pub fn return_value(&mut self, value: Value) {
        self.flush_globals();
        let results = self.cursor.func.signature.returns.len();
        self.cursor.ins().return_(&[value][..results]);
    }

    /// Calls a procedure that changes no register and collects no garbage.
    pub fn call_preserving(&mut self, callee: ItemId, arguments: &[Value]) {
        let function = self.callee(callee, arguments.len(), Convention::Preserving);
        self.cursor.ins().call(function, arguments);
    }

    fn flush_globals(&mut self) {
        let function = self.function;
        self.flush(|var| function.global(var).is_some());
    }

    /// Stores the arguments that do not fit in registers, and returns the others.
    fn pass(&mut self, call: &Call) -> (Callee, Vec<Value>) {
        let count = call.arguments.len().min(ARGUMENT_REGISTERS);
        let extra = (call.arguments.len() > count).then(|| self.workspace(ARGUMENTS_OFFSET));
        for (index, &argument) in call.arguments.iter().enumerate().skip(count) {
            let value = self.read(argument);
            extra.into_iter().for_each(|extra| self.store(value, extra, index as i64 * 8));
        }
        let arguments = call.arguments[..count].iter().map(|&each| self.argument(each)).collect();
        let callee = match call.callee {
            Operand::Address(code) => {
                Callee::Direct(self.callee(code.item, count, Convention::Scheme))
            }
            code => {
                let func = &mut *self.cursor.func;
                let import = || func.import_signature(signature(Convention::Scheme, count));
                let signature = *self.signatures.entry(count).or_insert_with(import);
                Callee::Indirect(signature, self.read(code))
            }
        };
        (callee, arguments)
    }

    fn argument(&mut self, operand: Operand) -> Value {
        let is_held = operand.var().is_some_and(|var| self.registers.find(var).is_some());
        let value = self.read(operand);
        if is_held { self.detached(value) } else { value }
    }

    /// In cold code, a copy. Otherwise the register that a call dictates would be wanted for the
    /// value everywhere, and the register allocator would shuffle it about in hot code.
    fn detached(&mut self, value: Value) -> Value {
        if self.graph.is_warm(self.block) { value } else { self.cursor.ins().iadd_imm_s(value, 0) }
    }

    fn call_instruction(&mut self, callee: Callee, arguments: &[Value]) -> clif::Inst {
        match callee {
            Callee::Direct(function) => self.cursor.ins().call(function, arguments),
            Callee::Indirect(signature, code) => {
                self.cursor.ins().call_indirect(signature, code, arguments)
            }
        }
    }

    fn callee(&mut self, item: ItemId, count: usize, convention: Convention) -> clif::FuncRef {
        if let Some(&known) = self.callees.get(&(item, count)) {
            return known;
        }
        let name = self.name(item);
        let signature = self.cursor.func.import_signature(signature(convention, count));
        let data = clif::ExtFuncData { name, signature, colocated: true, patchable: false };
        let function = self.cursor.func.import_function(data);
        self.callees.insert((item, count), function);
        function
    }
}

enum Callee {
    Direct(clif::FuncRef),
    Indirect(clif::SigRef, Value),
}
