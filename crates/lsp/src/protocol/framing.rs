//! Cuts a stream of bytes into frames, each a header and the body whose length that gives.
//!
//! After a wrong or missing length, stray bytes become the start of the next header. Its fields are
//! therefore searched for from its end, which puts the stream back in step.

/// Waiting for a longer body would swallow every later message.
const LONGEST_BODY: usize = 1 << 30;

pub struct Frame {
    pub header: String,
    /// Nothing if the header gives no usable length.
    pub body: Option<Vec<u8>>,
}

impl Frame {
    pub fn is_utf8(&self) -> bool {
        let kind = field(&self.header, "content-type:").unwrap_or_default();
        let charset = kind.split(';').find_map(|part| part.trim().strip_prefix("charset="));
        charset.is_none_or(|name| matches!(name.trim_matches('"'), "utf-8" | "utf8"))
    }
}

#[derive(Default)]
pub struct Framer {
    header: Vec<u8>,
    /// A frame whose header is complete, and how many bytes its body still lacks.
    unfinished: Option<(Frame, usize)>,
}

impl Framer {
    /// The frames that `bytes` complete.
    pub fn feed(&mut self, mut bytes: &[u8]) -> Vec<Frame> {
        let mut frames = Vec::new();
        loop {
            if let Some((mut frame, lacking)) = self.unfinished.take() {
                let (part, rest) = bytes.split_at(lacking.min(bytes.len()));
                frame.body.iter_mut().for_each(|body| body.extend(part));
                if part.len() < lacking {
                    self.unfinished = Some((frame, lacking - part.len()));
                    return frames;
                }
                frames.push(frame);
                bytes = rest;
            }
            let Some(&byte) = bytes.split_off_first() else { return frames };
            // Some clients end a body with a line break that they do not count.
            if !(self.header.is_empty() && byte.is_ascii_whitespace()) {
                self.header.push(byte);
            }
            if self.header.ends_with(b"\n\r\n") || self.header.ends_with(b"\n\n") {
                let header =
                    String::from_utf8_lossy(&std::mem::take(&mut self.header)).into_owned();
                let length = field(&header, "content-length:").and_then(|value| value.parse().ok());
                let length = length.filter(|&length| length <= LONGEST_BODY);
                let frame = Frame { header, body: length.map(|_| Vec::new()) };
                self.unfinished = Some((frame, length.unwrap_or(0)));
            }
        }
    }
}

/// The value of a header's last field with this name, both in lower case.
fn field(header: &str, name: &str) -> Option<String> {
    let header = header.to_ascii_lowercase();
    Some(header.rsplit_once(name)?.1.lines().next()?.trim().to_owned())
}

#[cfg(test)]
mod tests {
    use super::Framer;

    #[test]
    fn frames_are_the_same_however_the_stream_is_cut() {
        let stream = b"Content-Length: 2\r\n\r\nab\r\nX: y\r\n\r\nstray\
            content-length:0\r\n\r\nContent-Length: 3\nX: y\n\n\n\nc";
        for size in 1..=stream.len() {
            let mut framer = Framer::default();
            let frames = stream.chunks(size).flat_map(|chunk| framer.feed(chunk));
            let bodies: Vec<_> = frames.map(|frame| frame.body).collect();
            assert_eq!(bodies, [Some(b"ab".into()), None, Some(vec![]), Some(b"\n\nc".into())]);
        }
    }
}
