//! Which parts of a record a rule can tell from their absence.

mod analysis;

pub(crate) use analysis::reads_of;
use lion_runtime::value::Value;
use lion_runtime::view::path::is_array_key;

/// Past these bounds a value counts as read whole, since each branch can double a set.
const MAX_SIZE: usize = 4096;
const MAX_DEPTH: usize = 64;

/// What a rule reads of a value.
#[derive(Clone, Debug, PartialEq)]
pub enum Reads {
    /// All of it.
    Whole,
    /// A scalar, or the type of a container, the length of an array and these parts.
    Parts(Parts),
}

/// The parts of a container that are read.
#[derive(Clone, Debug, PartialEq)]
pub struct Parts {
    /// Sorted by key.
    pub(crate) fields: Vec<(Box<str>, Reads)>,
    /// One bit for each field, chosen by [`bit`]. Mostly they differ, and so find a key at once.
    bits: u64,
    /// The bits for which `positions` does not tell all.
    shared: u64,
    /// For each bit, the position of a field that has it.
    positions: [u8; 64],
    items: Option<Box<Reads>>,
}

#[inline(always)]
fn bit(key: &str) -> usize {
    let ends = |byte: Option<&u8>| byte.copied().map_or(0, usize::from);
    (key.len() + 5 * ends(key.as_bytes().first()) + 9 * ends(key.as_bytes().last())) % 64
}

/// `==`, without a call for short keys.
#[inline(always)]
fn is_same(a: &[u8], b: &[u8]) -> bool {
    match a.len() {
        length if length != b.len() => false,
        2..=4 => a.first_chunk::<2>() == b.first_chunk() && a.last_chunk::<2>() == b.last_chunk(),
        5..=8 => a.first_chunk::<4>() == b.first_chunk() && a.last_chunk::<4>() == b.last_chunk(),
        _ => a == b,
    }
}

impl Parts {
    const NONE: Self = Self { fields: Vec::new(), bits: 0, shared: 0, positions: [0; 64], items: None };

    /// Where `key` is among the fields. It runs for every key of every record.
    #[inline(always)]
    pub(crate) fn position(&self, key: &str) -> Option<usize> {
        let bit = bit(key);
        if self.bits >> bit & 1 == 0 {
            return None;
        }
        let likely = usize::from(self.positions[bit]);
        if is_same(self.fields[likely].0.as_bytes(), key.as_bytes()) {
            return Some(likely);
        }
        if self.shared >> bit & 1 == 0 { None } else { self.search(key).ok() }
    }

    /// Works out the rest from the fields.
    fn index(&mut self) {
        (self.bits, self.shared, self.positions) = (0, 0, [0; 64]);
        for (position, (key, _)) in self.fields.iter().enumerate() {
            let (bit, position) = (bit(key), u8::try_from(position).ok());
            self.shared |= if position.is_some() { self.bits & 1 << bit } else { 1 << bit };
            self.bits |= 1 << bit;
            self.positions[bit] = position.unwrap_or(0);
        }
    }

    #[inline(never)]
    fn search(&self, key: &str) -> Result<usize, usize> {
        self.fields.binary_search_by(|(other, _)| (**other).cmp(key))
    }

    pub(crate) fn items(&self) -> &Reads {
        static SURFACE: Reads = Reads::SURFACE;
        self.items.as_deref().unwrap_or(&SURFACE)
    }
}

impl Default for Reads {
    fn default() -> Self {
        Self::SURFACE
    }
}

impl Reads {
    /// Nothing inside a container.
    pub const SURFACE: Self = Self::Parts(Parts::NONE);

    /// This, of the value under `key` in an object.
    #[must_use]
    pub fn in_field(self, key: &str) -> Self {
        let mut parts = Parts { fields: vec![(key.into(), self.bounded())], ..Parts::NONE };
        parts.index();
        Self::Parts(parts)
    }

    /// This, of every item of an array.
    #[must_use]
    pub fn in_items(self) -> Self {
        Self::Parts(Parts { items: Some(Box::new(self.bounded())), ..Parts::NONE })
    }

    /// Adds what `other` reads.
    pub fn add(&mut self, other: &Self) {
        let (Self::Parts(own), Self::Parts(other)) = (&mut *self, other) else { return *self = Self::Whole };
        for (key, reads) in &other.fields {
            match own.search(key) {
                Ok(at) => own.fields[at].1.add(reads),
                Err(at) => own.fields.insert(at, (key.clone(), reads.clone())),
            }
        }
        if own.fields.len() > MAX_SIZE {
            return *self = Self::Whole;
        }
        own.index();
        if let Some(items) = &other.items {
            own.items.get_or_insert_default().add(items);
        }
    }

    /// The paths to all that is read, such as `items[].price`. The record itself is `.`.
    pub fn paths(&self) -> Vec<String> {
        let mut paths = Vec::new();
        self.list("", &mut paths);
        paths
    }

    fn list(&self, path: &str, paths: &mut Vec<String>) {
        let parts = match self {
            Self::Parts(parts) if *self != Self::SURFACE => parts,
            _ => return paths.push(if path.is_empty() { "." } else { path }.into()),
        };
        for (key, reads) in &parts.fields {
            let is_plain = !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || "_-$@".contains(c));
            let key = if is_plain { key.to_string() } else { Value::from(&**key).to_string() };
            reads.list(&if path.is_empty() { key } else { format!("{path}.{key}") }, paths);
        }
        if let Some(items) = &parts.items {
            items.list(&format!("{path}[]"), paths);
        }
    }

    /// This, of what `object/get` finds under `key`, which may be an index.
    fn under(self, key: &str) -> Self {
        let mut reads = if key != "length" && is_array_key(key) { self.clone().in_items() } else { Self::SURFACE };
        reads.add(&self.in_field(key));
        reads
    }

    /// What this reads of each item of an array.
    fn of_items(&self) -> &Self {
        match self {
            Self::Whole => self,
            Self::Parts(parts) => parts.items(),
        }
    }

    fn bounded(self) -> Self {
        if self.fits(&mut { MAX_SIZE }, MAX_DEPTH) { self } else { Self::Whole }
    }

    fn fits(&self, room: &mut usize, depth: usize) -> bool {
        let Self::Parts(parts) = self else { return true };
        parts.fields.iter().map(|(_, reads)| reads).chain(parts.items.as_deref()).all(|inner| {
            *room = room.saturating_sub(1);
            *room > 0 && depth > 0 && inner.fits(room, depth - 1)
        })
    }

    /// As data for emitted code: `true`, or the fields and perhaps the items.
    pub fn to_value(&self) -> Value {
        let Self::Parts(parts) = self else { return true.into() };
        let fields = Value::object(parts.fields.iter().map(|(key, reads)| (&**key, reads.to_value())));
        Value::array([fields].into_iter().chain(parts.items.as_deref().map(Self::to_value)))
    }

    /// The opposite of [`Reads::to_value`].
    pub fn from_value(value: &Value) -> Self {
        let Some([fields, items @ ..]) = value.as_array() else { return Self::Whole };
        let mut reads = items.first().map_or(Self::SURFACE, |items| Self::from_value(items).in_items());
        for (key, field) in fields.entries().into_iter().flatten() {
            reads.add(&Self::from_value(field).in_field(key));
        }
        reads
    }
}
