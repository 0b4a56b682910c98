use super::*;
use encoding_rs::{MACINTOSH, SHIFT_JIS, WINDOWS_1252};

#[test]
fn files_as_people_save_them_give_the_same_case() {
    let text = CAPSULE.replace("1500 K", "20 °C").replace("1.35 m", "1350000 µm");
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let japanese = format!("# 再突入\n{}", text.replace('µ', "μ").replace("°C", "℃"));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("case.yaml");
    for bytes in [
        marked.clone().into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        WINDOWS_1252.encode(&format!("# Rentrée\n{text}")).0.into_owned(),
        MACINTOSH.encode(&text).0.into_owned(),
        SHIFT_JIS.encode(&japanese).0.into_owned(),
    ] {
        std::fs::write(&path, bytes).unwrap();
        let case = load(&Source::read(&path).unwrap().text, &[]).unwrap();
        assert_same(&case, &load(&text, &[]).unwrap());
    }
}

#[test]
fn what_is_not_a_case_file_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("case.yaml");
    assert_refused(Source::read(folder.path()), &["this is a folder"]);
    assert_refused(Source::read(&path), &["case.yaml: cannot read"]);
    std::fs::File::create(&path).unwrap().set_len(5 << 20).unwrap();
    assert_refused(Source::read(&path), &["larger than 4 MiB"]);
}
