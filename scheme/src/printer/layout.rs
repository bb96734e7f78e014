//! Laying out data as a Scheme programmer would, in 100 columns.
//!
//! Every width is measured once and every choice is final, and indentation stops growing at a
//! limit. So time and text stay linear at any depth, which a general pretty printer's aligned
//! and alternative layouts do not promise.

use crate::{Datum, deep};

const WIDTH: usize = 100;

/// Deeper lines are indented no further, so that there is room for what they hold.
const DEEPEST_INDENT: usize = 64;

/// Operands that must themselves be broken are aligned after the operator only up to here.
const LAST_HANGING_COLUMN: usize = 32;

/// An operator this short costs less by hanging than it would by a line of its own.
const SHORT_OPERATOR: usize = 5;

/// A form that binds, or has several statements, stays on one line only up to this width.
const WIDEST_ONE_LINE_BODY: usize = 48;

/// The datum as text without a final newline. It reads back as the same datum.
pub fn pretty(datum: &Datum) -> String {
    let mut page = Page { text: String::new(), column: 0 };
    page.node(&Node::of(datum, true), 0);
    page.text
}

struct Node {
    /// An atom's text, or what opens a list.
    text: String,
    items: Vec<Node>,
    style: Style,
    /// On one line, which it never gets if it `must_break`.
    width: usize,
    must_break: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Atom,
    Quotation,
    /// As many items on each line as fit.
    Data,
    /// This many operands follow the keyword, and the rest are indented.
    Body(usize),
    Call,
    /// One item below another: bindings, and clauses.
    Column,
}

impl Node {
    fn atom(text: String) -> Node {
        let width = text.chars().count();
        Node { text, items: Vec::new(), style: Style::Atom, width, must_break: false }
    }

    fn list(opener: &str, items: Vec<Node>, style: Style) -> Node {
        let closers = usize::from(style != Style::Quotation);
        let inside = items.iter().map(|item| item.width + 1).sum::<usize>().saturating_sub(1);
        let must_break = items.iter().any(|item| item.must_break);
        Node {
            text: opener.to_owned(),
            width: opener.len() + inside + closers,
            items,
            style,
            must_break,
        }
    }

    fn of(datum: &Datum, is_code: bool) -> Node {
        deep(|| match datum {
            Datum::Vector(items) => {
                Node::list("#(", items.iter().map(|it| Node::of(it, false)).collect(), Style::Data)
            }
            Datum::Pair(_) => Node::of_list(datum, is_code),
            _ => Node::atom(datum.to_string()),
        })
    }

    fn of_list(list: &Datum, is_code: bool) -> Node {
        let data: Vec<&Datum> = list.items().collect();
        let head = data[0].as_symbol().map(|name| name.as_str());
        if let (Some("quote"), [_, quoted], Datum::Null) = (head, &data[..], list.tail()) {
            return Node::list("'", vec![Node::of(quoted, false)], Style::Quotation);
        }
        let mut items: Vec<Node> = data.iter().map(|item| Node::of(item, is_code)).collect();
        if !matches!(list.tail(), Datum::Null) {
            items.extend([Node::atom(".".into()), Node::of(list.tail(), false)]);
        }
        let style = match head {
            _ if !is_code => Style::Data,
            None if items.iter().all(|item| item.style == Style::Atom) => Style::Data,
            None | Some("else") => Style::Column,
            Some("let") if data.get(1).is_some_and(|it| it.as_symbol().is_some()) => Style::Body(2),
            Some("do") => Style::Body(2),
            Some("begin") => Style::Body(0),
            Some("lambda" | "let" | "let*" | "letrec" | "letrec*" | "when" | "unless" | "case") => {
                Style::Body(1)
            }
            Some(name) if name.starts_with("defprim") => Style::Body(1),
            Some("define" | "define-record-type" | "define-data") => Style::Body(1),
            Some(_) => Style::Call,
        };
        let mut node = Node::list("(", items, style);
        node.must_break |= match (head, style) {
            (_, Style::Data) => false,
            (Some("cond"), _) => data.len() > 2,
            (Some("case"), _) => data.len() > 3,
            (Some(name), Style::Body(heading)) => {
                (name.starts_with("let") || data.len() > heading + 2)
                    && node.width > WIDEST_ONE_LINE_BODY
            }
            _ => false,
        };
        node
    }

    fn fits(&self, column: usize, closers: usize) -> bool {
        !self.must_break && column + self.width + closers.min(WIDTH - DEEPEST_INDENT) <= WIDTH
    }

    fn is_small(&self) -> bool {
        matches!(self.style, Style::Atom | Style::Quotation) && self.width <= WIDTH / 4
    }
}

/// The derived recursion would overflow the stack on deep data.
impl Drop for Node {
    fn drop(&mut self) {
        if !self.items.is_empty() {
            deep(|| self.items.clear());
        }
    }
}

struct Page {
    text: String,
    column: usize,
}

impl Page {
    fn put(&mut self, text: &str) {
        self.text += text;
        self.column += text.chars().count();
    }

    fn new_line(&mut self, indent: usize) {
        self.column = indent.min(DEEPEST_INDENT);
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(' ', self.column));
    }

    fn flat(&mut self, node: &Node) {
        self.put(&node.text);
        for (index, item) in node.items.iter().enumerate() {
            self.put(if index == 0 { "" } else { " " });
            self.flat(item);
        }
        self.close(node);
    }

    fn close(&mut self, node: &Node) {
        if !matches!(node.style, Style::Atom | Style::Quotation) {
            self.put(")");
        }
    }

    /// `closers` parentheses follow the node on its last line.
    fn node(&mut self, node: &Node, closers: usize) {
        if node.items.is_empty() || node.fits(self.column, closers) {
            return self.flat(node);
        }
        let start = self.column;
        self.put(&node.text);
        let (items, closers) = (&node.items[..], closers + 1);
        deep(|| match node.style {
            Style::Atom | Style::Quotation => self.node(&items[0], closers - 1),
            Style::Data => self.fill(items, closers),
            Style::Column => self.stack(items, closers),
            Style::Body(heading) => {
                let (heading, body) = items.split_at(items.len().min(heading + 1));
                for (index, item) in heading.iter().enumerate() {
                    self.put(if index == 0 { "" } else { " " });
                    self.node(item, 0);
                }
                if !body.is_empty() {
                    self.new_line(start + 2);
                    self.stack(body, closers);
                }
            }
            Style::Call => self.call(start, &items[0], &items[1..], closers),
        });
        self.close(node);
    }

    fn call(&mut self, start: usize, operator: &Node, operands: &[Node], closers: usize) {
        self.flat(operator);
        let Some((last, others)) = operands.split_last() else { return };
        let column = self.column + 1;
        let all_fit = last.fits(column, closers) && others.iter().all(|it| it.fits(column, 0));
        let is_cheap = operator.width <= SHORT_OPERATOR || column <= LAST_HANGING_COLUMN;
        if column <= DEEPEST_INDENT && (all_fit || is_cheap) {
            self.put(" ");
        } else {
            self.new_line(start + 1);
        }
        if operands.iter().all(Node::is_small) {
            self.fill(operands, closers);
        } else {
            self.stack(operands, closers);
        }
    }

    fn stack(&mut self, items: &[Node], closers: usize) {
        let indent = self.column;
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.new_line(indent);
            }
            self.node(item, if index + 1 == items.len() { closers } else { 0 });
        }
    }

    fn fill(&mut self, items: &[Node], closers: usize) {
        let (indent, mut was_flat) = (self.column, true);
        for (index, item) in items.iter().enumerate() {
            let closers = if index + 1 == items.len() { closers } else { 0 };
            if index > 0 && was_flat && item.fits(self.column + 1, closers) {
                self.put(" ");
            } else if index > 0 {
                self.new_line(indent);
            }
            was_flat = item.fits(self.column, closers);
            self.node(item, closers);
        }
    }
}
