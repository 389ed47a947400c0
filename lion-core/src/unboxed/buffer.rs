//! Text that is being built.

use std::fmt;

use arrayvec::ArrayString;

use crate::error::Result;
use crate::limits::meter;
use crate::value::{Repr, Text, Value};
use crate::view::{Data, Ref};

/// Room for a typical message. It makes a buffer 96 bytes large.
const INLINE: usize = 84;

/// A string that allocates only once it is long.
#[derive(Clone)]
pub struct Buffer(BufferStorage);

#[derive(Clone)]
enum BufferStorage {
    Short(ArrayString<INLINE>),
    /// Always a string. As a value, it is shared and not copied when it is boxed or extended.
    Long(Value),
}

impl Buffer {
    /// The empty string.
    #[inline(always)]
    pub fn new() -> Self {
        Self(BufferStorage::Short(ArrayString::new()))
    }

    /// A buffer that starts with `data`, if that is a string.
    #[inline(always)]
    pub fn of(data: Ref<'_>) -> Option<Self> {
        match data {
            Ref::Value(value @ Value(Repr::Text(text))) if !text.is_inline() => {
                Some(Self(BufferStorage::Long(value.clone())))
            }
            _ => Some(data.as_str()?.into()),
        }
    }

    /// Makes this buffer, which must be empty, a copy of `text` after `change`.
    #[inline(always)]
    pub fn fill_changed(&mut self, text: &str, change: fn(&mut str)) {
        if let BufferStorage::Short(short) = &mut self.0
            && short.try_push_str(text).is_ok()
        {
            return change(short);
        }
        let mut long = text.to_owned();
        change(&mut long);
        *self = long.into();
    }

    /// The string.
    #[inline(always)]
    pub fn as_str(&self) -> &str {
        match &self.0 {
            BufferStorage::Short(text) => text,
            BufferStorage::Long(text) => text.as_str().unwrap_or_default(),
        }
    }

    /// Appends `more`, within the limits in force.
    #[inline(always)]
    pub fn push(&mut self, more: &str) -> Result<()> {
        if let BufferStorage::Short(text) = &mut self.0
            && text.try_push_str(more).is_ok()
        {
            return Ok(());
        }
        self.push_long(more)
    }

    #[inline(never)]
    fn push_long(&mut self, more: &str) -> Result<()> {
        if let BufferStorage::Long(Value(Repr::Text(text))) = &mut self.0 {
            *text = std::mem::replace(text, Text::EMPTY).concat(more)?;
            return Ok(());
        }
        let total = self.as_str().len() + more.len();
        meter::reserve(total, total)?;
        meter::scan(total)?;
        let mut long = String::with_capacity(total.max(2 * INLINE));
        long.extend([self.as_str(), more]);
        *self = long.into();
        Ok(())
    }
}

impl Default for Buffer {
    #[inline(always)]
    fn default() -> Self {
        Self::new()
    }
}

/// For short text such as a number, since it cannot report a limit.
impl fmt::Write for Buffer {
    #[inline]
    fn write_str(&mut self, more: &str) -> fmt::Result {
        if let BufferStorage::Short(text) = &mut self.0
            && text.try_push_str(more).is_ok()
        {
            return Ok(());
        }
        *self = [self.as_str(), more].concat().into();
        Ok(())
    }
}

impl From<&str> for Buffer {
    #[inline(always)]
    fn from(text: &str) -> Self {
        match ArrayString::from(text) {
            Ok(short) => Self(BufferStorage::Short(short)),
            Err(_) => text.to_owned().into(),
        }
    }
}

impl From<String> for Buffer {
    fn from(text: String) -> Self {
        Self(BufferStorage::Long(text.into()))
    }
}

impl Data for Buffer {
    #[inline(always)]
    fn view(&self) -> Ref<'_> {
        match &self.0 {
            BufferStorage::Short(text) => Ref::Str(text),
            BufferStorage::Long(text) => Ref::Value(text),
        }
    }
}

#[doc(hidden)]
impl From<Buffer> for Value {
    #[inline]
    fn from(buffer: Buffer) -> Self {
        match buffer.0 {
            BufferStorage::Short(text) => Text::new(&text).into(),
            BufferStorage::Long(text) => text,
        }
    }
}
