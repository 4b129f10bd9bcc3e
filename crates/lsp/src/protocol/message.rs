//! A frame to a JSON-RPC message, or to the error that answers it.

use lsp_types::request::Request;
use serde_json::Value;

use super::framing::Frame;
use super::uri;

pub enum Message {
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    /// `id` is null if it could not be read.
    Invalid {
        id: Value,
        error: ResponseError,
    },
    /// Something that could not be read seems to have been a change to a document.
    LostChange,
}

#[derive(Clone, Copy)]
pub enum ErrorCode {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = -32002,
    RequestFailed = -32803,
}

pub struct ResponseError {
    pub code: ErrorCode,
    pub message: String,
}

impl ErrorCode {
    pub fn because(self, reason: impl ToString) -> ResponseError {
        ResponseError { code: self, message: reason.to_string() }
    }
}

pub type Answer = Result<Value, ResponseError>;

/// The reason why a request was refused, for the user to read.
pub type Refusal = String;

/// Answers a request through a handler that has its types.
pub fn handle<R: Request>(
    params: Value,
    handler: impl FnOnce(R::Params) -> Result<R::Result, Refusal>,
) -> Answer {
    let params = serde_json::from_value(params).map_err(|e| ErrorCode::InvalidParams.because(e))?;
    let result = handler(params).map_err(|reason| ErrorCode::RequestFailed.because(reason))?;
    serde_json::to_value(result).map_err(|error| ErrorCode::InternalError.because(error))
}

/// What the server must act on. That is nothing for a response, since it waits for none.
pub fn read(frame: &Frame) -> impl Iterator<Item = Message> + use<> {
    let text = frame.body.as_deref().map(decode);
    let message = match text.as_deref().map(serde_json::from_str) {
        Some(Ok(json)) => classify(json, frame.is_utf8()),
        Some(Err(error)) => Some(unreadable(format!("the message is not JSON: {error}"))),
        None => Some(unreadable("the header has no valid Content-Length".to_owned())),
    };
    let dropped = text.filter(|_| matches!(message, Some(Message::Invalid { .. })));
    let is_lost = dropped.iter().chain([&frame.header]).any(|text| text.contains("didChange\""));
    is_lost.then_some(Message::LostChange).into_iter().chain(message)
}

fn unreadable(reason: String) -> Message {
    Message::Invalid { id: Value::Null, error: ErrorCode::ParseError.because(reason) }
}

fn classify(mut json: Value, is_utf8: bool) -> Option<Message> {
    let is_response = json.get("result").or(json.get("error")).is_some();
    let [id, method, params] =
        ["id", "method", "params"].map(|key| json.get_mut(key).map(Value::take));
    let mut params = params.unwrap_or_default();
    uri::wrap_all(&mut params);
    let is_id = |id: &Value| id.is_number() || id.is_string();
    let invalid = |id: Option<Value>, reason: &str| Message::Invalid {
        id: id.filter(is_id).unwrap_or_default(),
        error: ErrorCode::InvalidRequest.because(reason),
    };
    Some(match (id, method) {
        (_, None) if is_response => return None,
        (id, _) if !is_utf8 => invalid(id, "the only charset is utf-8"),
        (None | Some(Value::Null), Some(Value::String(method))) => {
            Message::Notification { method, params }
        }
        (Some(id), Some(Value::String(method))) if is_id(&id) => {
            Message::Request { id, method, params }
        }
        (id, _) => {
            invalid(id, "expected an object with a `method`, and a number or a string as any `id`")
        }
    })
}

/// JSON text in which U+FFFD stands for each lone surrogate, escaped or not, and for bytes that are
/// not UTF-8. It is one UTF-16 unit, as a surrogate is, so the editor's columns hold.
fn decode(mut rest: &[u8]) -> String {
    let escaped_unit = |bytes: &[u8]| {
        let digits = str::from_utf8(bytes.strip_prefix(b"\\u")?.get(..4)?).ok()?;
        u16::from_str_radix(digits, 16).ok()
    };
    let mut mended = Vec::with_capacity(rest.len());
    while !rest.is_empty() {
        let (length, is_lone) = match (escaped_unit(rest), rest) {
            (Some(0xD800..=0xDBFF), _)
                if matches!(escaped_unit(&rest[6..]), Some(0xDC00..=0xDFFF)) =>
            {
                (12, false)
            }
            (Some(0xD800..=0xDFFF), _) => (6, true),
            (_, [0xED, 0xA0..=0xBF, 0x80..=0xBF, ..]) => (3, true),
            (_, [b'\\', b'\\', ..]) => (2, false),
            _ => (1, false),
        };
        mended.extend(if is_lone { "\u{FFFD}".as_bytes() } else { &rest[..length] });
        rest = &rest[length..];
    }
    String::from_utf8_lossy(&mended).into_owned()
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        assert_eq!(decode(br"\ud83d\ude00 \\ud83d \u00e9"), r"\ud83d\ude00 \\ud83d \u00e9");
        assert_eq!(decode(br"\ude00\uD83D\ud83d\ude00\\\ud83d"), r"��\ud83d\ude00\\�");
        assert_eq!(decode(b"\xED\xA0\xBD \xFF \\ud8"), r"� � \ud8");
    }
}
