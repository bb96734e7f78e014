//! Reads the residual code that `specializer/code.scm` describes.

use rustc_hash::FxHashMap;
use scheme::tree::Program;
use scheme::{Builtin, Datum, Importer, Symbol, deep};

use super::{Action, Atom, Block, Procedure, Residual, Step, Variable};
use crate::guard::guard_operators;
use crate::link::APPLY_OPERATOR;
use crate::operator::{Operator, OperatorTable};

/// Whose operators the code names.
#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    /// The program's own, which may have been converted to continuation-passing style.
    Own { cps: bool },
    /// The specializer's, since the code is a compiler. Only through `apply-operator` does it use
    /// the program's, and each such use becomes a direct call.
    Specializer(&'a Program, &'a OperatorTable),
}

struct Decoder<'a> {
    program: Program,
    specializer: Option<(&'a Program, Importer<'a>, &'a OperatorTable)>,
    operators: FxHashMap<Symbol, Operator>,
    /// The operands of each `cons` so far, in a compiler.
    pairs: FxHashMap<Variable, [Atom; 2]>,
    variables: usize,
}

pub fn decode(
    answer: &Datum,
    title: Symbol,
    mut program: Program,
    meaning: Meaning,
) -> Option<(Residual, Program)> {
    let specializer = match meaning {
        Meaning::Own { .. } => None,
        Meaning::Specializer(specializer, table) => {
            let (count, mut importer) = (program.globals.len(), Importer::new(specializer));
            guard_operators(&mut program, count, &mut importer);
            Some((specializer, importer, table))
        }
    };
    let (operators, pairs) = Default::default();
    let mut decoder = Decoder { program, specializer, operators, pairs, variables: 0 };
    let [_, entry, variants, hints] = fields(answer)?;
    let Action::Lambda(parameters, _, body) = decoder.block(entry)?.steps.pop()?.action else {
        return None;
    };
    let mut procedures = vec![Some(Procedure { title, parameters, body })];
    procedures.resize_with(variants.items().count() + 1, || None);
    for variant in variants.items() {
        let [number, title, parameters, body] = fields(variant)?;
        let (title, parameters) = (title.as_symbol()?, decoder.variables(parameters)?);
        *procedures.get_mut(index(number)?)? =
            Some(Procedure { title, parameters, body: decoder.block(body)? });
    }
    // The oldest hint comes last, and wins.
    let hint =
        |hint: &Datum| hint.as_pair().and_then(|hint| index(&hint.car).zip(hint.cdr.as_symbol()));
    let names = hints.items().filter_map(hint).collect();
    Some((Residual { procedures, names, variables: decoder.variables }, decoder.program))
}

/// The first items of a list.
pub fn fields<const COUNT: usize>(list: &Datum) -> Option<[&Datum; COUNT]> {
    list.items().take(COUNT).collect::<Vec<_>>().try_into().ok()
}

pub fn index(datum: &Datum) -> Option<usize> {
    if let Datum::Int(number) = datum { usize::try_from(*number).ok() } else { None }
}

impl Decoder<'_> {
    fn variable(&mut self, datum: &Datum) -> Option<Variable> {
        index(datum).inspect(|variable| self.variables = self.variables.max(variable + 1))
    }

    fn variables(&mut self, list: &Datum) -> Option<Vec<Variable>> {
        list.items().map(|each| self.variable(each)).collect()
    }

    fn atom(&mut self, datum: &Datum) -> Option<Atom> {
        match datum {
            Datum::Pair(constant) => Some(Atom::Constant(constant.car.clone())),
            _ => self.variable(datum).map(Atom::Variable),
        }
    }

    fn block(&mut self, block: &Datum) -> Option<Block> {
        let block = block.as_pair()?;
        let steps: Vec<_> = block.cdr.items().collect();
        let steps =
            steps.into_iter().rev().map(|step| deep(|| self.step(step))).collect::<Option<_>>()?;
        Some(Block { steps, result: self.atom(&block.car)? })
    }

    fn step(&mut self, step: &Datum) -> Option<Step> {
        let parts: Vec<_> = step.items().collect();
        let (variable, name) = (self.variable(parts.first()?)?, parts.get(1)?.as_symbol()?);
        let (action, operands) = match (name.as_str(), &parts[2..]) {
            (":if", [_, consequent, alternative]) => (
                Action::If(Box::new([self.block(consequent)?, self.block(alternative)?])),
                &parts[2..3],
            ),
            (":lambda", [parameters, Datum::Bool(rest), body]) => {
                (Action::Lambda(self.variables(parameters)?, *rest, self.block(body)?), &[][..])
            }
            (":variant", [number, operands @ ..]) => (Action::Variant(index(number)?), operands),
            (":call", operands) => (Action::Call, operands),
            (":fail", operands) => (Action::Operate(Operator::Builtin(Builtin::Error)), operands),
            (":procedure", operands) => {
                (Action::Operate(Operator::BuiltinValue(Builtin::List)), operands)
            }
            (APPLY_OPERATOR, [number, list]) if self.specializer.is_some() => {
                return self.direct_call(variable, number, list);
            }
            (_, operands) => (Action::Operate(self.operator(name)?), operands),
        };
        let operands: Vec<_> =
            operands.iter().map(|each| self.atom(each)).collect::<Option<_>>()?;
        if let (Action::Operate(Operator::Builtin(Builtin::Cons)), [car, cdr]) =
            (&action, &operands[..])
            && self.specializer.is_some()
        {
            self.pairs.insert(variable, [car.clone(), cdr.clone()]);
        }
        Some(Step { variable, action, operands })
    }

    fn direct_call(&mut self, variable: Variable, number: &Datum, list: &Datum) -> Option<Step> {
        let (operator, _) = *self.specializer.as_ref()?.2.0.get(index(&number.as_pair()?.car)?)?;
        let list = self.atom(list)?;
        Some(Step { variable, action: Action::Operate(operator), operands: self.items(list)? })
    }

    /// The items of a list that the code has just built.
    fn items(&self, mut list: Atom) -> Option<Vec<Atom>> {
        let mut items = Vec::new();
        loop {
            match list {
                Atom::Variable(pair) => {
                    let [car, cdr] = self.pairs.get(&pair)?.clone();
                    items.push(car);
                    list = cdr;
                }
                Atom::Constant(rest) => {
                    items.extend(rest.items().cloned().map(Atom::Constant));
                    return matches!(rest.tail(), Datum::Null).then_some(items);
                }
            }
        }
    }

    fn operator(&mut self, name: Symbol) -> Option<Operator> {
        if let Some(&known) = self.operators.get(&name) {
            return Some(known);
        }
        let operator = match &mut self.specializer {
            None => Operator::named(name.as_str(), &self.program)?,
            Some((specializer, importer, _)) => {
                match Operator::named(name.as_str(), specializer)? {
                    Operator::Defined(id) => {
                        Operator::Defined(importer.global(&mut self.program, id))
                    }
                    builtin => builtin,
                }
            }
        };
        self.operators.insert(name, operator);
        Some(operator)
    }
}
