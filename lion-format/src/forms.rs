//! What the layout knows of the language's forms. Any other array is laid out as a call.

/// What an array is, where it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    /// A form, a call or a clause: its first item leads, and the others are indented under it.
    Code,
    /// Pieces of code of equal rank, such as the bindings of a `let`. They line up.
    Series,
    /// Data, which lines up at any depth.
    Data,
    /// The rows of a decision table, whose cells stand in columns.
    Rows,
}

/// How a form is laid out.
#[derive(Clone, Copy)]
pub(crate) struct FormLayout {
    /// How many items stay on the line of the head. `None` for a call, which keeps what suits.
    pub(crate) header: Option<usize>,
    /// What the item after the head is.
    pub(crate) first: Use,
    /// Whether the items after the header get a line each even if all would fit on one.
    pub(crate) is_tall: bool,
}

impl FormLayout {
    pub(crate) const CALL: Self = Self {
        header: None,
        first: Use::Code,
        is_tall: false,
    };

    /// The style of an array that starts with the string `head`.
    pub(crate) fn of(head: &str) -> Self {
        let with_header = |items| Self {
            header: Some(items),
            ..Self::CALL
        };
        let tall = |items| Self {
            is_tall: true,
            ..with_header(items)
        };
        match head {
            _ if is_sequence(head) => tall(0),
            "cond" => tall(0),
            "case" | "match" => tall(1),
            "and" | "or" | "else" => with_header(0),
            "if" | "when" | "unless" => with_header(1),
            "define" | "define-macro" | "lambda" | "let" | "let*" | "letrec" => Self {
                first: Use::Series,
                ..with_header(1)
            },
            "quote" => Self {
                first: Use::Data,
                ..with_header(1)
            },
            "table/first" | "table/unique" | "table/all" => Self {
                first: Use::Rows,
                ..with_header(1)
            },
            _ => Self::CALL,
        }
    }
}

/// Whether `head` starts a form that runs its items one after another.
pub(crate) fn is_sequence(head: &str) -> bool {
    matches!(head, "begin" | "decimal/begin")
}
