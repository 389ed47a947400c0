//! Writes a rule that uses every part of a type, in one of many idioms for each.

use super::Dice;
use super::types::Type;

pub(super) struct Writer {
    dice: Dice,
    names: usize,
    helpers: Vec<String>,
    /// How many chances for a slip there have been, and at which one to make it.
    chances: usize,
    slip: Option<usize>,
}

impl Writer {
    /// The rule, with single quotes, and how many chances for a slip it has.
    pub(super) fn rule(ty: &Type, seed: u64, slip: Option<usize>) -> (String, usize) {
        let mut writer = Self {
            dice: Dice(!seed),
            names: 0,
            helpers: vec!["['define', ['present?', 'x'], ['not', ['value/null?', 'x']]]".into()],
            chances: 0,
            slip,
        };
        let function = writer.function(ty);
        (
            format!("['begin', {}, {function}]", writer.helpers.join(", ")),
            writer.chances,
        )
    }

    fn slips(&mut self) -> bool {
        self.chances += 1;
        self.slip == Some(self.chances - 1)
    }

    /// A new name. The underscore allows it to go unread.
    fn name(&mut self) -> String {
        self.names += 1;
        format!("_{}", self.names)
    }

    /// A function of a value of this type.
    fn function(&mut self, ty: &Type) -> String {
        let parameter = self.name();
        let body = self.using(&format!("'{parameter}'"), ty);
        format!("['lambda', ['{parameter}'], {body}]")
    }

    /// An expression that uses `value`, perhaps after passing it on.
    fn using(&mut self, value: &str, ty: &Type) -> String {
        match self.dice.below(8) {
            0 => {
                let name = self.name();
                format!(
                    "['let', [['{name}', {value}]], {}]",
                    self.using(&format!("'{name}'"), ty)
                )
            }
            1 => {
                let name = self.name();
                let function = self.function(ty);
                self.helpers
                    .push(format!("['define', '{name}', {function}]"));
                format!("['{name}', {value}]")
            }
            2 => self.directly(&format!("['object/get', {{'held': {value}}}, 'held']"), ty),
            _ => self.directly(value, ty),
        }
    }

    fn directly(&mut self, value: &str, ty: &Type) -> String {
        let idiom = self.dice.below(60);
        match ty {
            Type::Number | Type::Text | Type::Bool => self.scalar(value, ty, idiom),
            Type::Enum(variants) => self.variant(value, variants, idiom),
            Type::Optional(inner) if self.slips() => needing(value, inner),
            Type::Optional(inner) => self.guarded(value, inner, idiom),
            Type::List(_) if self.slips() => format!("['string/length', {value}]"),
            Type::List(item) => self.looping(value, item, idiom),
            Type::Record(fields) => {
                let uses: Vec<String> = fields
                    .iter()
                    .map(|(key, ty)| self.reading(value, key, ty))
                    .collect();
                format!("['array/make', {}]", uses.join(", "))
            }
        }
    }

    fn scalar(&mut self, value: &str, ty: &Type, idiom: usize) -> String {
        let ty = match (self.slips(), ty) {
            (false, _) => ty,
            (true, Type::Number) => &Type::Text,
            (true, _) => &Type::Number,
        };
        let literal = match ty {
            Type::Number => "4",
            Type::Text => "'abc'",
            _ => "true",
        };
        match idiom % 4 {
            0 => format!("['=', {value}, {literal}]"),
            1 => format!("['in', {value}, ['quote', [{literal}]]]"),
            _ => needing(value, ty),
        }
    }

    fn variant(&mut self, value: &str, variants: &[&str], idiom: usize) -> String {
        let slips = self.slips();
        let rest = &variants[1..];
        let first = if slips { "Gold" } else { variants[0] };
        match idiom % 5 {
            0 => format!("['=', {value}, '{first}']"),
            1 => format!("['in', {value}, ['quote', ['{}', '{first}']]]", rest[0]),
            2 => format!(
                "['match', {value}, [['func/partial', 'value/equals?', '{first}'], 'value/identity'], 'string/length']"
            ),
            3 => format!("['case', {value}, [['{first}'], 1], ['else', 2]]"),
            _ if slips => format!("['case', {value}, [{rest:?}, 2]]"),
            _ => format!("['case', {value}, [['{first}'], 1], [{rest:?}, 2]]"),
        }
    }

    fn guarded(&mut self, value: &str, inner: &Type, idiom: usize) -> String {
        if idiom.is_multiple_of(6) {
            return format!(
                "['match', {value}, ['value/null?', 'value/identity'], {}]",
                self.function(inner)
            );
        }
        let used = format!(
            "['begin', {}, {}]",
            needing(value, inner),
            self.using(value, inner)
        );
        match idiom % 6 {
            1 => format!("['and', {value}, {used}]"),
            2 => format!("['if', ['value/missing?', {value}], 0, {used}]"),
            3 => format!("['when', ['present?', {value}], {used}]"),
            4 => format!("['cond', [['=', {value}, null], 0], ['else', {used}]]"),
            _ => format!("['or', ['not', {value}], {used}]"),
        }
    }

    fn looping(&mut self, list: &str, item: &Type, idiom: usize) -> String {
        let function = self.function(item);
        match idiom % 6 {
            0 => format!("['array/map', {list}, {function}]"),
            1 => format!("['array/some?', {list}, {function}]"),
            2 => format!("['array/filter', ['array/slice', {list}, 0, 2], {function}]"),
            3 => format!(
                "['array/reduce', {list}, 0, ['lambda', ['_total', '_next'], [{function}, '_next']]]"
            ),
            4 => format!("['array/map', ['array/filter', {list}, 'value/any?'], {function}]"),
            _ => format!(
                "['when', ['>', ['array/length', {list}], 0], [{function}, ['array/head', {list}]]]"
            ),
        }
    }

    fn reading(&mut self, record: &str, key: &str, ty: &Type) -> String {
        let idiom = self.dice.below(4);
        let key = if self.slips() {
            format!("{}{}", &key[..2], &key[3..])
        } else {
            key.to_owned()
        };
        let name = self.name();
        match idiom {
            0 => self.using(&format!("['object/get', {record}, '{key}']"), ty),
            1 => self.using(&format!("['object/get-path', {record}, '{key}']"), ty),
            2 => format!(
                "['let', [['{name}', {record}]], {}]",
                self.using(&format!("['get', '{name}.{key}']"), ty)
            ),
            _ => format!(
                "['let', [[{{'{key}': '{name}'}}, {record}]], {}]",
                self.using(&format!("'{name}'"), ty)
            ),
        }
    }
}

/// An expression that fails unless `value` has this type.
fn needing(value: &str, ty: &Type) -> String {
    match ty {
        Type::Number => format!("['*', {value}, 2]"),
        Type::Text | Type::Enum(_) => format!("['string/length', {value}]"),
        Type::Bool => format!("['boolean/not', {value}]"),
        Type::List(_) => format!("['array/length', {value}]"),
        Type::Record(_) => format!("['object/keys', {value}]"),
        Type::Optional(_) => unreachable!("an optional type holds a plain one"),
    }
}
