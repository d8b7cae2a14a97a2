//! Bytes that may come from a pipe.

use std::io::{self, Cursor, Read};

/// Any source of bytes.
pub(crate) type Stream = Box<dyn Read + Send>;

/// The most bytes that are looked at to tell what a file is.
pub(crate) const HEAD_BYTES: usize = 4096;

/// Reads what has arrived, and waits only if nothing has. It returns 0 at the end.
pub(crate) fn read_some(source: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match source.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}

/// Reads the first bytes until they are enough, and returns them with a stream that starts over.
pub(crate) fn peek(
    mut source: Stream,
    is_enough: impl Fn(&[u8]) -> bool,
) -> io::Result<(Vec<u8>, Stream)> {
    let mut head = vec![0; HEAD_BYTES];
    let mut length = 0;
    while length < HEAD_BYTES && (length == 0 || !is_enough(&head[..length])) {
        match read_some(&mut source, &mut head[length..])? {
            0 => {
                // A terminal that was asked again would wait for a second end of input.
                source = Box::new(io::empty());
                break;
            }
            count => length += count,
        }
    }
    head.truncate(length);
    Ok((head.clone(), Box::new(Cursor::new(head).chain(source))))
}

/// Whether a whole line of text may have arrived, whose sender now waits for an answer.
pub(crate) fn has_line_end(head: &[u8]) -> bool {
    head.contains(&b'\n') || head.contains(&b'\r')
}
