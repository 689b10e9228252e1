//! Gives the shapes of what an editor sends, as far as oatc reads them, and of a request's failure.

use lsp_server::ErrorCode;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::text::{Position, Range};

pub struct Failure {
    pub code: ErrorCode,
    pub message: String,
}

/// A request that was understood, and refused for this reason.
impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self { code: ErrorCode::RequestFailed, message }
    }
}

pub type Answer = Result<Value, Failure>;

pub fn parse<T: DeserializeOwned>(params: Value) -> Result<T, Failure> {
    serde_json::from_value(params)
        .map_err(|error| Failure { code: ErrorCode::InvalidParams, message: error.to_string() })
}

#[derive(Deserialize)]
pub struct At {
    pub position: Position,
}

#[derive(Deserialize)]
pub struct Within {
    pub range: Range,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Rename {
    pub position: Position,
    pub new_name: String,
}

/// The `textDocument` of a file that has been opened.
#[derive(Deserialize)]
pub struct Opened {
    pub uri: String,
    pub version: Option<i64>,
    pub text: String,
}

/// The file that a message is about. A URI is only a key, so any string will do.
pub fn uri(params: &Value) -> Result<String, Failure> {
    let found = params["textDocument"]["uri"].as_str().map(str::to_owned);
    found.ok_or_else(|| Failure {
        code: ErrorCode::InvalidParams,
        message: "missing field `textDocument.uri`".to_owned(),
    })
}
