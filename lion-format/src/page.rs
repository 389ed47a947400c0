//! Writes nodes in lines.

use crate::forms::Use;
use crate::node::{Array, Content, JsonNode, PUNCTUATION};

/// How long a line may be, not counting the brackets and the comma that close it.
const WIDTH: usize = 110;
/// The widest result that may pass [`WIDTH`] to stay with its test.
const SHORT: usize = 12;
/// A wider cell of a table pushes the rest of its own row aside, and not its whole column.
const WIDE_CELL: usize = 40;
const INDENT: usize = 2;

/// The lines of `program`, each with its line feed.
pub(crate) fn lay_out(program: &JsonNode<'_>) -> String {
    let mut page = Page::default();
    page.node(program, 0);
    page.text + "\n"
}

#[derive(Default)]
struct Page {
    text: String,
    /// How many characters the last line has.
    column: usize,
}

impl Page {
    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.column += text.chars().count();
    }

    fn new_line(&mut self, column: usize, is_set_off: bool) {
        self.text.push_str(if is_set_off { "\n\n" } else { "\n" });
        self.column = 0;
        self.write(&" ".repeat(column));
    }

    /// Writes `node` here. If it takes several lines, their indentation is counted from `margin`.
    fn node(&mut self, node: &JsonNode<'_>, margin: usize) {
        match &node.content {
            Content::Array(array) if !stays_flat(node, self.column) => self.array(array, margin),
            Content::Object(members) if !stays_flat(node, self.column) => {
                self.object(members, margin);
            }
            _ => self.flat(node),
        }
    }

    fn flat(&mut self, node: &JsonNode<'_>) {
        let separator = |index| if index == 0 { "" } else { ", " };
        match &node.content {
            Content::Atom(spelling) => self.write(spelling),
            Content::Array(array) => {
                self.write("[");
                for (index, item) in array.items.iter().enumerate() {
                    self.write(separator(index));
                    self.flat(item);
                }
                self.write("]");
            }
            Content::Object(members) => {
                self.write("{");
                for (index, (key, value)) in members.iter().enumerate() {
                    self.write(separator(index));
                    self.write(key);
                    self.write(": ");
                    self.flat(value);
                }
                self.write("}");
            }
        }
    }

    fn object(&mut self, members: &[(&str, JsonNode<'_>)], margin: usize) {
        self.write("{");
        for (index, (key, value)) in members.iter().enumerate() {
            if index > 0 {
                self.write(",");
            }
            self.new_line(margin + INDENT, index > 0 && value.is_set_off);
            self.write(key);
            self.write(": ");
            self.node(value, margin + INDENT);
        }
        self.new_line(margin, false);
        self.write("}");
    }

    fn array(&mut self, array: &Array<'_>, margin: usize) {
        let header = self.header(array);
        self.write("[");
        let Some((head, rest)) = array.items.split_first() else {
            return self.write("]");
        };
        // A lambda that is called on the spot binds its arguments, which line up with it.
        let is_binding = array.used_as == Use::Code && head.is_lambda();
        let body_column = if array.used_as == Use::Code && !is_binding {
            margin + INDENT
        } else {
            self.column
        };
        self.node(head, if is_binding { margin } else { self.column });

        let is_filled = array.style.header.is_none() && array.items.iter().all(JsonNode::is_atom);
        let is_tall = |item| array.needs_air && !stays_flat(item, body_column);
        for (index, item) in rest.iter().enumerate() {
            self.write(",");
            if index < header || (is_filled && fits(item, self.column + 1)) {
                self.write(" ");
            } else {
                let is_aired = index > 0 && (is_tall(item) || is_tall(&rest[index - 1]));
                self.new_line(body_column, is_aired || (item.is_set_off && !is_filled));
            }
            if item.is_rows() {
                self.rows(item.items(), body_column);
            } else {
                self.node(item, self.column);
            }
        }
        self.write("]");
    }

    /// Writes each row on a line that starts at `margin`, however long, with the cells in columns.
    fn rows(&mut self, rows: &[JsonNode<'_>], margin: usize) {
        let widths = column_widths(rows);
        self.write("[");
        for (index, row) in rows.iter().enumerate() {
            if index > 0 {
                self.write(",");
            }
            self.new_line(margin, index > 0 && row.is_set_off);
            self.write("[");
            let mut start = self.column;
            for (index, (cell, width)) in row.items().iter().zip(&widths).enumerate() {
                if index > 0 {
                    self.write(",");
                    self.write(&" ".repeat(start.saturating_sub(self.column).max(1)));
                }
                match cell.width {
                    Some(_) => self.flat(cell),
                    None => self.node(cell, self.column),
                }
                start += width + PUNCTUATION;
            }
            self.write("]");
        }
        self.write("]");
    }

    /// How many items join the first on its line, for an `array` that starts here.
    fn header(&self, array: &Array<'_>) -> usize {
        let Some((head, arguments)) = array.items.split_first() else {
            return 0;
        };
        if let Some(items) = array.style.header {
            return items;
        }
        if array.used_as != Use::Code {
            return 0;
        }
        if !head.is_atom() {
            // A clause's short result is lost on a line of its own.
            let is_short = |result: &JsonNode<'_>| result.width.is_some_and(|width| width <= SHORT);
            return usize::from(
                matches!(arguments, [result] if result.is_atom() && is_short(result)),
            );
        }
        // What leads up to a callback stays with the head. Of other arguments, only atoms do.
        let callback = arguments.iter().position(JsonNode::is_lambda);
        let leading =
            callback.unwrap_or_else(|| arguments.iter().take_while(|item| item.is_atom()).count());
        let mut column = self.column + "[".len() + head.width.unwrap_or(0);
        let has_room = |item: &&JsonNode<'_>| {
            column += PUNCTUATION;
            let has_room = fits(item, column);
            column += item.width.unwrap_or(0);
            has_room
        };
        arguments[..leading].iter().take_while(has_room).count()
    }
}

fn column_widths(rows: &[JsonNode<'_>]) -> Vec<usize> {
    let mut widths = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.items().len()), 0);
        for (widest, cell) in widths.iter_mut().zip(row.items()) {
            let width = cell.width.filter(|width| *width <= WIDE_CELL);
            *widest = width.unwrap_or(0).max(*widest);
        }
    }
    widths
}

fn fits(node: &JsonNode<'_>, column: usize) -> bool {
    node.width.is_some_and(|width| column + width <= WIDTH)
}

fn stays_flat(node: &JsonNode<'_>, column: usize) -> bool {
    node.is_atom() || fits(node, column)
}
