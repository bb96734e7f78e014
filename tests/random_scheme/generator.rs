//! Random Scheme-core programs that are well scoped and end.
//!
//! A program is a function of a list of choices, in which 0 is always the plainest and so is
//! running out. Shrinking the list therefore shrinks the program.
//!
//! Programs end because expressions are typed, every recursion counts down from a small number,
//! and a procedure that is assigned to a variable calls no other. Only atoms are ever ill-typed.

use proptest::prelude::*;

use crate::templates::{self, Type};

/// Loops and calls multiply the work. No new one starts where that product is past this.
const MOST_REPETITIONS: usize = 40;

const DEEPEST: usize = 6;

/// Few, so that names hide one another, and some that the printer and `mix` use themselves.
const NAMES: &[&str] = &["x", "y", "z", "x-1", "value", "loop", "key", "abs", "memv", "constant"];

#[derive(Clone)]
pub struct Sample {
    /// Its goal is `main`.
    pub text: String,
    pub arguments: Vec<String>,
    /// For each argument, whether a specializer is to be given it.
    pub is_static: Vec<bool>,
}

impl std::fmt::Debug for Sample {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let forms = scheme::read_data(scheme::Source::new("sample", &self.text)).unwrap();
        forms.iter().try_for_each(|form| write!(f, "\n{}", scheme::pretty(form)))?;
        write!(f, "\n;; arguments {:?}, static {:?}\n", self.arguments, self.is_static)
    }
}

pub fn samples() -> impl Strategy<Value = Sample> {
    let choices = |most| prop::collection::vec(any::<u8>(), 0..most);
    let inputs = prop::array::uniform16(any::<u8>());
    (inputs, prop::collection::vec(choices(60), 0..5), choices(200)).prop_map(
        |(inputs, definitions, goal)| Generator::default().sample(&inputs, &definitions, &goal),
    )
}

#[derive(Clone)]
enum Meaning {
    Variable { of: Type, is_assignable: bool },

    Procedure { parameters: Vec<Type>, result: Type, cost: usize },
}

#[derive(Default)]
struct Generator {
    choices: Vec<u8>,
    scope: Vec<(String, Meaning)>,
    depth: usize,
    /// How often the expression being made may run in one call of its top-level procedure.
    repetitions: usize,
    cost: usize,
    counters: usize,
}

impl Generator {
    fn sample(mut self, inputs: &[u8], definitions: &[Vec<u8>], goal: &[u8]) -> Sample {
        self.start(inputs);
        let is_static = (0..4).map(|_| self.choose(2) == 1).collect();
        let items: Vec<_> = (0..self.choose(4)).map(|_| self.pick(templates::INTEGERS)).collect();
        let arguments = vec![
            self.pick(templates::INTEGERS).to_owned(),
            self.choose(5).to_string(),
            format!("({})", items.join(" ")),
            self.pick(&["a", "b", "c"]).to_owned(),
        ];
        let mut text = String::new();
        for (index, choices) in definitions.iter().enumerate() {
            self.start(choices);
            text += &self.definition(&format!("top{index}"));
            text += "\n";
        }
        self.start(goal);
        for (name, of) in
            [("a", Type::Int), ("b", Type::Int), ("items", Type::List), ("s", Type::Symbol)]
        {
            self.bind(name, of, true);
        }
        let body = self.fill("(let* ((@1 $I) (@2 $T)) $E (list $I $L $I))", Type::List);
        text += &format!("(define (main a b items s) {body})\n");
        Sample { text: templates::support(&text) + &text, arguments, is_static }
    }

    fn start(&mut self, choices: &[u8]) {
        self.choices = choices.iter().rev().copied().collect();
        (self.repetitions, self.cost) = (1, 1);
    }

    fn choose(&mut self, count: usize) -> usize {
        usize::from(self.choices.pop().unwrap_or(0)) * count / 256
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.choose(options.len())]
    }

    fn bind(&mut self, name: &str, of: Type, is_assignable: bool) {
        self.scope.push((name.to_owned(), Meaning::Variable { of, is_assignable }));
    }

    /// One of the visible names whose meaning is wanted, the innermost being the plainest.
    fn find(&mut self, is_wanted: impl Fn(&Meaning) -> bool) -> Option<(String, Meaning)> {
        let is_visible = |index: usize| {
            self.scope[index + 1..].iter().all(|(name, _)| *name != self.scope[index].0)
        };
        let found: Vec<usize> = (0..self.scope.len())
            .rev()
            .filter(|&index| is_wanted(&self.scope[index].1) && is_visible(index))
            .collect();
        let index = (!found.is_empty()).then(|| self.pick(&found))?;
        Some(self.scope[index].clone())
    }

    /// A value or a recursive procedure, which stays in scope.
    fn definition(&mut self, name: &str) -> String {
        let (is_value, result) = (self.choose(4) == 3, self.pick(Type::VALUES));
        if is_value {
            let value = self.expression(result);
            self.bind(name, result, true);
            return format!("(define {name} {value})");
        }
        let outer = self.scope.len();
        let counter = self.fresh("n");
        self.bind(&counter, Type::Int, false);
        let parameters: Vec<Type> = (0..self.choose(4)).map(|_| self.pick(Type::VALUES)).collect();
        let names = &NAMES[..parameters.len()];
        names.iter().zip(&parameters).for_each(|(name, &of)| self.bind(name, of, true));
        let (repetitions, cost) = (self.repetitions, self.cost);
        self.repetitions *= 4;
        let base = self.expression(result);
        let again = self.call(name, &format!("(- {counter} 1)"), &parameters);
        let step = if self.choose(2) == 0 {
            format!("(begin {} {again})", self.expression(Type::Effect))
        } else {
            self.bind("again", result, false);
            format!("(let ((again {again})) {})", self.expression(result))
        };
        self.scope.truncate(outer);
        let own_cost = self.cost.max(self.repetitions) / repetitions;
        (self.repetitions, self.cost) = (repetitions, cost);
        let heading = format!("({name} {counter} {})", names.join(" "));
        let meaning = Meaning::Procedure { parameters, result, cost: own_cost };
        self.scope.push((name.to_owned(), meaning));
        format!("(define {heading} (if (<= {counter} 0) {base} {step}))")
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.counters += 1;
        format!("{stem}{}", self.counters)
    }

    fn call(&mut self, name: &str, counter: &str, parameters: &[Type]) -> String {
        let counter = self.fill(counter, Type::Int);
        let operands: Vec<_> = parameters.iter().map(|&of| self.expression(of)).collect();
        format!("({name} {counter} {})", operands.join(" "))
    }

    fn expression(&mut self, of: Type) -> String {
        self.depth += 1;
        self.cost = self.cost.max(self.repetitions);
        let text = match if self.depth > DEEPEST { 0 } else { self.choose(128) } {
            0..24 => None,
            24..74 => self.template(of.operations(), of),
            74..102 => self.template(templates::CONTROL, of),
            102..110 if of == Type::Effect => self.assignment(),
            102..122 => self.procedure_call(of),
            122..127 => Some(self.internal_definitions(of)),
            _ => self.template(templates::FAULTS, of),
        };
        let text = text.unwrap_or_else(|| self.leaf(of));
        self.depth -= 1;
        text
    }

    fn leaf(&mut self, wanted: Type) -> String {
        if wanted == Type::Effect
            && self.choose(2) == 1
            && let Some(assignment) = self.assignment()
        {
            return assignment;
        }
        let is_wanted = |it: &Meaning| matches!(it, Meaning::Variable { of, .. } if *of == wanted);
        match (self.choose(4) < 3).then(|| self.find(is_wanted)).flatten() {
            Some((name, _)) => name,
            None => self.pick(wanted.leaves()).to_owned(),
        }
    }

    fn assignment(&mut self) -> Option<String> {
        let target = self.find(|it| matches!(it, Meaning::Variable { is_assignable: true, .. }))?;
        let (name, Meaning::Variable { of, .. }) = target else { return None };
        let value = match of {
            Type::Procedure => self.pick(of.leaves()).to_owned(),
            _ => self.expression(of),
        };
        Some(format!("(set! {name} {value})"))
    }

    fn procedure_call(&mut self, of: Type) -> Option<String> {
        let repetitions = self.repetitions;
        let found = self.find(|it| {
            matches!(it, Meaning::Procedure { result, cost, .. }
                if (*result == of || of == Type::Effect) && cost * repetitions <= 8 * MOST_REPETITIONS)
        });
        let Some((name, Meaning::Procedure { parameters, cost, .. })) = found else {
            return self.template(of.operations(), of);
        };
        self.cost = self.cost.max(cost * repetitions);
        Some(self.call(&name, "$N", &parameters))
    }

    fn internal_definitions(&mut self, of: Type) -> String {
        let outer = self.scope.len();
        let names = [self.fresh("inner"), self.fresh("inner")];
        let [first, second] = names.map(|name| self.definition(&name));
        let (effect, result) = (self.expression(Type::Effect), self.expression(of));
        self.scope.truncate(outer);
        format!("(let () {first} {second} {effect} {result})")
    }

    fn template(&mut self, options: &[&str], of: Type) -> Option<String> {
        let template = self.pick(options);
        let is_loop = template.contains('{');
        (!is_loop || self.repetitions <= MOST_REPETITIONS).then(|| self.fill(template, of))
    }

    /// Fills the holes of a template, as [`templates`] describes them.
    fn fill(&mut self, template: &str, same: Type) -> String {
        let (outer, repetitions) = (self.scope.len(), self.repetitions);
        let (mut text, mut rest) = (String::new(), template.chars());
        let (mut pending, mut counter) = (None, String::new());
        let first_name = if template.contains('@') { self.choose(NAMES.len()) } else { 0 };
        while let Some(character) = rest.next() {
            match character {
                '{' => self.repetitions *= 4,
                '}' => self.repetitions = repetitions,
                '@' | '^' => {
                    let offset = rest.next().and_then(|digit| digit.to_digit(10)).unwrap() as usize;
                    let name = NAMES[(first_name + offset) % NAMES.len()];
                    text += name;
                    if character == '@' {
                        pending = Some(name);
                    }
                }
                '!' if text.ends_with(' ') => {
                    text.pop();
                    self.bind(pending.take().unwrap(), Type::Int, true);
                }
                '%' => {
                    if counter.is_empty() {
                        counter = self.fresh("i");
                    }
                    text += &counter;
                }
                '&' => self.bind(&counter, Type::Int, false),
                '$' => {
                    let of = match rest.next().unwrap() {
                        'N' => {
                            text += &format!("(modulo {} 4)", self.expression(Type::Int));
                            continue;
                        }
                        'T' => self.pick(Type::VALUES),
                        '=' => same,
                        letter => Type::of_letter(letter),
                    };
                    text += &self.expression(of);
                    if let Some(name) = pending.take() {
                        self.bind(name, of, true);
                    }
                }
                _ => text.push(character),
            }
        }
        self.scope.truncate(outer);
        text
    }
}
