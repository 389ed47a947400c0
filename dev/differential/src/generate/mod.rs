//! Programs made from the rules under `grammar/`. Most are well typed, so that their runs go deep.

mod choices;
mod grammar;

use lion_runtime::tree::{Ending, ending};

pub use choices::Choices;
use grammar::{Fit, Letters, Production, alternatives, replace_groups, rules_for};

use crate::reference::lowered;

/// The classes of rules that only some programs use, and in one of how many.
const CLASSES: [(&str, usize); 6] = [
    ("effect", 2),
    ("global", 5),
    ("eval", 8),
    ("mistake", 3),
    ("ladder", 10),
    ("large", 150),
];

/// What a letter that nothing has fixed may stand for.
const TYPES: [&str; 14] = [
    "N", "N", "N", "N", "B", "S", "S", "I", "I", "A", "[N]", "[S]", "[I]", "(N:N)",
];

/// A program over the inputs `order`, `rate` and `rush`.
pub struct Sample {
    /// Its JSON, which is also how it is written in a macro.
    pub text: String,
    /// The type of its value in the grammar's notation, unless it makes a mistake.
    pub result: &'static str,
}

impl Sample {
    /// A program that ends in a lambda of the inputs, or else reads them as globals.
    pub fn new(choices: &mut Choices<'_>) -> Self {
        let classes = CLASSES
            .iter()
            .filter(|(_, rarity)| choices.one_in(*rarity))
            .map(|(class, _)| *class)
            .collect();
        let result = choices.pick(&[
            "N", "N", "B", "S", "I", "A", "A", "[N]", "[S]", "[A]", "[I]",
        ]);
        let size = choices.pick(&[8, 12, 20, 30, 50]);
        let is_lambda = choices.one_in(4);
        let mut generator = Generator {
            choices,
            classes,
            scope: Vec::new(),
            names: 0,
        };
        let text = if is_lambda {
            format!(
                r#"["lambda", ["order", "rate", "rush"], {}]"#,
                generator.write(result, size)
            )
        } else {
            format!(
                r#"["begin", {}]"#,
                generator.write(&format!("top[{result}]"), size)
            )
        };
        // A rule would call any other function that the program may end in.
        let is_clear = is_lambda || matches!(ending(&lowered(&text).main), Ending::Other);
        if is_clear {
            Self { text, result }
        } else {
            Self::new(choices)
        }
    }
}

#[derive(Clone)]
struct Variable {
    name: String,
    kind: String,
    is_assignable: bool,
}

struct Generator<'a, 'b> {
    choices: &'a mut Choices<'b>,
    classes: Vec<&'static str>,
    scope: Vec<Variable>,
    names: usize,
}

impl Generator<'_, '_> {
    /// Something of type `kind`, from about `size` rules.
    fn write(&mut self, kind: &str, size: usize) -> String {
        let is_allowed = |class| {
            class == "leaf" || (size > 1 && (class == "plain" || self.classes.contains(&class)))
        };
        let rules = rules_for(kind);
        let fitting: Vec<&Fit> = rules
            .iter()
            .filter(|(rule, _)| is_allowed(rule.class))
            .collect();
        assert!(!fitting.is_empty(), "no rule gives {kind}");
        // While there is room to grow, what cannot is held back.
        let stops = |rule: &Production| {
            rule.class == "leaf" && (!kind.starts_with('(') || rule.pattern == "T")
        };
        let weight = |rule: &Production| {
            if size > 2 && stops(rule) {
                rule.weight
            } else {
                6 * rule.weight
            }
        };
        let total = fitting.iter().map(|(rule, _)| weight(rule)).sum();
        loop {
            let mut left = self.choices.below(total);
            let chosen = fitting.iter().find(|(rule, _)| {
                left.checked_sub(weight(rule))
                    .map(|rest| left = rest)
                    .is_none()
            });
            if let Some(text) =
                chosen.and_then(|(rule, letters)| self.expand(rule, letters.clone(), size))
            {
                return text;
            }
        }
    }

    /// `None` if the rule needs a variable and none fits.
    fn expand(&mut self, rule: &Production, mut letters: Letters, size: usize) -> Option<String> {
        let template = replace_groups(&rule.template, "%(", |group| {
            self.choices.pick(&alternatives(group)).to_owned()
        });
        let template = replace_groups(&template, "*(", |group| self.repeat(group));
        // Text and holes take turns.
        let mut parts: Vec<String> = template.split(['<', '>']).map(str::to_owned).collect();
        let is_variable = |hole: &str| hole.starts_with(['?', '!']);
        let holes: Vec<usize> = (1..parts.len())
            .step_by(2)
            .filter(|place| !is_variable(&parts[*place]))
            .collect();
        for hole in parts
            .iter_mut()
            .skip(1)
            .step_by(2)
            .filter(|hole| is_variable(hole))
        {
            (*hole, letters) = self.variable(hole, &letters)?;
        }
        // A variable of the type that is being written is the likeliest to be used.
        let wanted = letters
            .0
            .get(&'T')
            .filter(|_| self.choices.one_in(3))
            .cloned();
        for letter in Letters::ALL {
            letters.0.entry(letter).or_insert_with(|| {
                wanted
                    .clone()
                    .unwrap_or_else(|| self.choices.pick(&TYPES).into())
            });
        }
        if rule.class == "large" || rule.class == "ladder" {
            self.classes.retain(|class| *class != rule.class);
        }

        // Now and then a name is used again, and so shadows or redefines.
        self.names += usize::from(!self.choices.one_in(12));
        let suffix = self.names;
        for text in parts.iter_mut().step_by(2) {
            *text = text.replace('@', &format!("v{suffix}"));
            *text = text.replace('‹', "<").replace('›', ">");
        }
        let share = (size - usize::from(rule.class != "leaf")) as f64 / holes.len().max(1) as f64;
        for place in holes {
            let size = (share * self.choices.pick(&[0.5, 1.0, 1.0, 1.4])).round() as usize;
            parts[place] = self.fill(&letters.apply(&parts[place]), suffix, size.max(1));
        }
        Some(parts.concat())
    }

    fn repeat(&mut self, group: &str) -> String {
        let (range, item) = group.split_once(' ').expect("a count comes first");
        let bounds: Vec<usize> = range.split('-').flat_map(str::parse).collect();
        let count = bounds[0] + self.choices.below(bounds[1] - bounds[0] + 1);
        (1..=count)
            .map(|number| item.replace('#', &number.to_string()))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// A variable for `?type` or `!type`, more often an inner one.
    fn variable(&mut self, hole: &str, letters: &Letters) -> Option<(String, Letters)> {
        let visible = self
            .scope
            .iter()
            .filter(|variable| variable.is_assignable || hole.starts_with('?'));
        let fitting: Vec<(String, Letters)> = visible
            .filter_map(|variable| {
                Some((
                    format!("{:?}", variable.name),
                    letters.matching(&hole[1..], &variable.kind)?,
                ))
            })
            .collect();
        let outermost = (!fitting.is_empty()).then(|| self.choices.below(fitting.len()))?;
        Some(self.choices.pick(&fitting[outermost..]))
    }

    fn fill(&mut self, hole: &str, suffix: usize, size: usize) -> String {
        let mut words = hole.split(' ');
        let outer = self.scope.clone();
        let kind = words.next().unwrap_or_default();
        for binder in words {
            let name = format!("v{suffix}{}", &binder[..1]);
            self.scope.retain(|variable| variable.name != name);
            self.scope.push(Variable {
                name,
                kind: binder[2..].to_owned(),
                is_assignable: binder.contains('~'),
            });
        }
        let text = self.write(kind, size);
        self.scope = outer;
        text
    }
}
