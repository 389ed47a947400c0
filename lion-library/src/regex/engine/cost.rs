//! What a pattern will cost, told from its syntax before the costly work is done.

use regex_syntax::ast::{self, Ast, ClassPerlKind, ClassSet, ClassSetItem, Flag};
use regex_syntax::hir::translate::Translator;
use regex_syntax::hir::{Class, Hir, HirKind};

use lion_core::error::Result;
use lion_core::limits::meter;

const ALL_CHARACTERS: usize = char::MAX as usize + 1;
const WORD_CHARACTERS: usize = 150_000;
/// More than there are digits, spaces or characters in ASCII.
const FEW_CHARACTERS: usize = 1000;
const FOLDED_CHARACTERS_PER_STEP: usize = 32;

/// A named class such as `\w` is a table of up to about a thousand ranges, copied at each use.
const BYTES_PER_TABLE: usize = 16 << 10;
const STEPS_PER_TABLE: usize = 50;
/// A property such as `\p{Age=15.0}` may be a union of many tables.
const STEPS_PER_PROPERTY: usize = 1000;

/// The cost of writing out a pattern's classes.
///
/// To ignore case, each pair of brackets looks up every character that it holds, one by one. So
/// the eight bytes of `(?i)[\S]` take over a million look-ups.
pub struct Translation {
    pub steps: usize,
    pub bytes: usize,
}

struct PatternSurvey<'a> {
    pattern: &'a str,
    /// Whether any part of the pattern ignores case.
    ignores_case: bool,
    /// How many characters are looked up if all of it does.
    folded: usize,
    tables: usize,
}

impl Translation {
    pub fn of(pattern: &str, tree: &Ast, ignores_case: bool) -> Result<Self> {
        let mut survey = PatternSurvey {
            pattern,
            ignores_case,
            folded: 0,
            tables: 0,
        };
        survey.part(tree)?;
        let folded = if survey.ignores_case {
            survey.folded
        } else {
            0
        };
        Ok(Self {
            steps: survey.tables * STEPS_PER_TABLE + folded / FOLDED_CHARACTERS_PER_STEP,
            bytes: survey.tables * BYTES_PER_TABLE,
        })
    }
}

impl PatternSurvey<'_> {
    fn part(&mut self, part: &Ast) -> Result<()> {
        match part {
            Ast::Flags(set) => self.flags(&set.flags),
            Ast::ClassPerl(_) => self.tables += 1,
            Ast::ClassUnicode(property) => _ = self.property(property)?,
            Ast::ClassBracketed(class) => _ = self.folded_set(&class.kind)?,
            Ast::Repetition(repetition) => self.part(&repetition.ast)?,
            Ast::Group(group) => {
                group.flags().into_iter().for_each(|set| self.flags(set));
                self.part(&group.ast)?;
            }
            Ast::Alternation(all) => all.asts.iter().try_for_each(|part| self.part(part))?,
            Ast::Concat(all) => all.asts.iter().try_for_each(|part| self.part(part))?,
            Ast::Empty(_) | Ast::Literal(_) | Ast::Dot(_) | Ast::Assertion(_) => {}
        }
        Ok(())
    }

    fn flags(&mut self, flags: &ast::Flags) {
        self.ignores_case |= flags.flag_state(Flag::CaseInsensitive) == Some(true);
    }

    fn fold(&mut self, characters: usize) -> usize {
        let characters = characters.min(ALL_CHARACTERS);
        self.folded = self.folded.saturating_add(characters);
        characters
    }

    /// Like the next two, gives a bound on the characters in the class.
    fn folded_set(&mut self, set: &ClassSet) -> Result<usize> {
        let characters = match set {
            ClassSet::Item(item) => self.item(item)?,
            ClassSet::BinaryOp(both) => self.folded_set(&both.lhs)? + self.folded_set(&both.rhs)?,
        };
        Ok(self.fold(characters))
    }

    fn item(&mut self, item: &ClassSetItem) -> Result<usize> {
        Ok(match item {
            ClassSetItem::Empty(_) | ClassSetItem::Literal(_) => 1,
            ClassSetItem::Range(range) => range.end.c as usize - range.start.c as usize + 1,
            ClassSetItem::Ascii(class) => unless_negated(class.negated, FEW_CHARACTERS),
            ClassSetItem::Unicode(property) => self.property(property)?,
            ClassSetItem::Perl(class) => {
                self.tables += 1;
                let characters = match class.kind {
                    ClassPerlKind::Word => WORD_CHARACTERS,
                    ClassPerlKind::Digit | ClassPerlKind::Space => FEW_CHARACTERS,
                };
                unless_negated(class.negated, characters)
            }
            ClassSetItem::Bracketed(class) => {
                unless_negated(class.negated, self.folded_set(&class.kind)?)
            }
            ClassSetItem::Union(union) => union.items.iter().try_fold(0, |sum, item| {
                Result::Ok(ALL_CHARACTERS.min(sum + self.item(item)?))
            })?,
        })
    }

    fn property(&mut self, property: &ast::ClassUnicode) -> Result<usize> {
        meter::work(STEPS_PER_PROPERTY)?;
        self.tables += 1;
        let alone = Ast::class_unicode(property.clone());
        let characters = match Translator::new().translate(self.pattern, &alone) {
            Ok(class) => characters_in(&class),
            Err(_) => 0,
        };
        // It is folded before it is negated.
        self.fold(if property.is_negated() {
            ALL_CHARACTERS - characters
        } else {
            characters
        });
        Ok(characters)
    }
}

fn unless_negated(is_negated: bool, characters: usize) -> usize {
    if is_negated {
        ALL_CHARACTERS
    } else {
        characters
    }
}

fn characters_in(class: &Hir) -> usize {
    match class.kind() {
        HirKind::Class(Class::Unicode(class)) => class.iter().map(|range| range.len()).sum(),
        _ => 1,
    }
}

/// The size of a pattern with its counted repetitions written out.
#[derive(Clone, Copy)]
pub struct Size {
    /// How many states may meet one byte of text.
    pub width: usize,
    /// About how many states there are. A class has many, but is in one of them at a time.
    pub states: usize,
}

impl Size {
    pub fn of(pattern: &Hir) -> Self {
        let states_of_class = |class: &Class| match class {
            Class::Unicode(class) if !class.is_ascii() => 8 + class.ranges().len() / 2,
            _ => 1,
        };
        Self {
            width: count(pattern, &|_| 1),
            states: count(pattern, &states_of_class),
        }
    }
}

fn count(pattern: &Hir, of_class: &dyn Fn(&Class) -> usize) -> usize {
    let parts = pattern.kind().subs().iter();
    let inner = parts
        .map(|part| count(part, of_class))
        .fold(0, usize::saturating_add);
    match pattern.kind() {
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Class(class) => of_class(class),
        HirKind::Capture(_) => inner.saturating_add(2),
        HirKind::Repetition(times) => {
            let copies = times.max.unwrap_or(times.min).max(1);
            // Each copy that may be left out or repeated has a state that chooses.
            let choices = times.max.map_or(1, |max| max - times.min);
            inner
                .saturating_mul(copies as usize)
                .saturating_add(choices as usize)
        }
        _ => inner.saturating_add(1),
    }
}
