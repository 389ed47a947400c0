//! UTF-8 or UTF-16, with or without a byte-order mark, to UTF-8, without ever reading ahead.

use std::io::{self, Cursor, Read};

/// Looks at the first bytes of `source` to tell its encoding.
pub(super) fn decoded<'a>(
    mut source: Box<dyn Read + Send + 'a>,
) -> io::Result<Box<dyn Read + Send + 'a>> {
    // It takes all that has arrived, since a short read looks like a pause in the input.
    let mut head = vec![0; super::BLOCK];
    let mut length = 0;
    // `1\n` is a whole record, so more than two bytes are awaited only if these two cannot be one.
    while length < 2 || (length < 4 && head[..2].iter().any(|byte| !matches!(byte, 1..=0x7F))) {
        match read_some(&mut source, &mut head[length..])? {
            0 => break,
            count => length += count,
        }
    }
    let refuse = |cause| Err(io::Error::new(io::ErrorKind::InvalidData, cause));
    // JSON starts with an ASCII character, so zero bytes tell the width and order of its units.
    let (rest, unit): (_, Option<CodeUnit>) = match &head[..length] {
        [0xFF, 0xFE, 0, 0, ..]
        | [0, 0, 0xFE, 0xFF, ..]
        | [1..=0xFF, 0, 0, 0, ..]
        | [0, 0, 0, 1..=0xFF, ..] => {
            return refuse("it is in UTF-32; save it as UTF-8");
        }
        [0x1F, 0x8B, ..] => return refuse("it is compressed with gzip; pipe it through `gzip -d`"),
        [0xEF, 0xBB, 0xBF, rest @ ..] => (rest, None),
        [0xFF, 0xFE, rest @ ..] | rest @ [1..=0xFF, 0, ..] => (rest, Some(u16::from_le_bytes)),
        [0xFE, 0xFF, rest @ ..] | rest @ [0, 1..=0xFF, ..] => (rest, Some(u16::from_be_bytes)),
        rest => (rest, None),
    };
    let source = Cursor::new(rest.to_vec()).chain(source);
    Ok(match unit {
        None => Box::new(source),
        Some(unit) => Box::new(Utf16 {
            source,
            unit,
            raw: Vec::new(),
            ready: Cursor::default(),
        }),
    })
}

/// One read that is not cut short by a signal.
pub(super) fn read_some(source: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match source.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

type CodeUnit = fn([u8; 2]) -> u16;

/// Stands for half of a surrogate pair. It is not UTF-8, so only its own record is refused.
pub(crate) const LONE_SURROGATE: [u8; 3] = [0xED, 0xA0, 0x80];

struct Utf16<R> {
    source: R,
    unit: CodeUnit,
    /// The start of a character whose rest has not arrived.
    raw: Vec<u8>,
    ready: Cursor<Vec<u8>>,
}

impl<R: Read> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.position() == self.ready.get_ref().len() as u64 {
            let mut block = [0; 1 << 15];
            let count = read_some(&mut self.source, &mut block)?;
            if count == 0 {
                let cut_off = || {
                    io::Error::new(
                        io::ErrorKind::InvalidData,
                        "it ends inside a UTF-16 character",
                    )
                };
                return if self.raw.is_empty() {
                    Ok(0)
                } else {
                    Err(cut_off())
                };
            }
            self.raw.extend_from_slice(&block[..count]);
            self.transcode();
        }
        self.ready.read(buffer)
    }
}

impl<R> Utf16<R> {
    fn transcode(&mut self) {
        let (mut units, _) = self.raw.as_chunks();
        if let [whole @ .., last] = units
            && (0xD800..0xDC00).contains(&(self.unit)(*last))
        {
            units = whole;
        }
        let mut text = Vec::with_capacity(units.len());
        for decoded in char::decode_utf16(units.iter().copied().map(self.unit)) {
            match decoded {
                Ok(character) if character.is_ascii() => text.push(character as u8),
                Ok(character) => text.extend(character.encode_utf8(&mut [0; 4]).bytes()),
                Err(_) => text.extend(LONE_SURROGATE),
            }
        }
        self.raw.drain(..2 * units.len());
        self.ready = Cursor::new(text);
    }
}
