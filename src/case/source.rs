//! The text of a case file, however it was saved.

use super::CaseError;
use encoding_rs::{EUC_KR, Encoding, GBK, MACINTOSH, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::Read;
use std::path::Path;

const MAX_MEBIBYTES: usize = 4;

/// The decoded text of a case, and the name by which messages refer to it.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    /// Reads a file in UTF-8, UTF-16 or a legacy code page, with any line endings.
    pub fn read(path: &Path) -> Result<Source, CaseError> {
        let name = path.display().to_string();
        if path.is_dir() {
            let cure = "give the path of the YAML file itself";
            return Err(CaseError::about(&name, "this is a folder, not a case file", cure));
        }
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take((MAX_MEBIBYTES << 20) as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| {
                let cure = "check the path; `tenku examples` lists the built-in cases";
                CaseError::about(&name, format!("cannot read the case file: {error}"), cure)
            })?;
        check_size(&name, bytes.len())?;
        Ok(Source { name, text: normalise(&decode(&bytes)) })
    }
}

pub(super) fn check_size(name: &str, bytes: usize) -> Result<(), CaseError> {
    if bytes > MAX_MEBIBYTES << 20 {
        let problem = format!("the file is larger than {MAX_MEBIBYTES} MiB, the limit for a case");
        return Err(CaseError::about(name, problem, "check that this is the YAML case file"));
    }
    Ok(())
}

/// Drops byte-order marks and the DOS end-of-file mark, and makes line ends and spaces plain.
pub(super) fn normalise(text: &str) -> String {
    text.trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace(['\u{a0}', '\u{202f}'], " ")
}

pub(super) fn decode(bytes: &[u8]) -> String {
    let read = |encoding: &'static Encoding| encoding.decode(bytes).0.into_owned();
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return read(encoding);
    }
    match (bytes, std::str::from_utf8(bytes)) {
        ([1..=127, 0, ..], _) => read(UTF_16LE),
        ([0, 1..=127, ..], _) => read(UTF_16BE),
        (_, Ok(text)) => text.to_owned(),
        _ => [WINDOWS_1252, SHIFT_JIS, GBK, EUC_KR, MACINTOSH]
            .into_iter()
            .map(read)
            .find(|text| has_only_unit_symbols(text))
            .unwrap_or_else(|| read(WINDOWS_1252)),
    }
}

/// A legacy file does not name its code page. The right one is that in which everything outside
/// ASCII and outside comments is a symbol used in units.
fn has_only_unit_symbols(text: &str) -> bool {
    text.split(['\n', '\r'])
        .flat_map(|line| line.chars().take_while(|&c| c != '#'))
        .all(|c| c.is_ascii() || "°º℃℉µμ²³·−\u{a0}".contains(c))
}
