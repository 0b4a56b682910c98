//! STL files, binary or text.

use crate::math::Vec3;

const HEADER: usize = 84;
const RECORD: usize = 50;

/// The triangles in the bytes of a file, or what is wrong with it and where.
pub fn parse(bytes: &[u8]) -> Result<Vec<[Vec3; 3]>, String> {
    // Many binary files also start with `solid`, so the length decides.
    let count = bytes.get(HEADER - 4..).and_then(<[u8]>::first_chunk);
    let length = count.map(|&count| HEADER + RECORD * u32::from_le_bytes(count) as usize);
    let triangles = match length {
        Some(length) if length == bytes.len() => binary(&bytes[HEADER..]),
        Some(length) if bytes.contains(&0) => {
            return Err(format!(
                "it has {} bytes, but as a binary STL file it should have {length}",
                bytes.len()
            ));
        }
        _ => text(&String::from_utf8_lossy(bytes))?,
    };
    let is_sound = |corners: &[Vec3; 3]| corners.iter().all(|corner| corner.norm().is_finite());
    match triangles.iter().position(|corners| !is_sound(corners)) {
        Some(index) => Err(format!("triangle {} has a vertex that is not finite", index + 1)),
        None => Ok(triangles),
    }
}

fn binary(records: &[u8]) -> Vec<[Vec3; 3]> {
    let triangle = |record: &[u8]| {
        let (words, _) = record.as_chunks::<4>();
        let number = |index: usize| f64::from(f32::from_le_bytes(words[index]));
        // The first three numbers are a normal, which the order of the vertices makes needless.
        [3, 6, 9].map(|first| Vec3::new(number(first), number(first + 1), number(first + 2)))
    };
    records.chunks_exact(RECORD).map(triangle).collect()
}

fn text(text: &str) -> Result<Vec<[Vec3; 3]>, String> {
    let (mut triangles, mut corners) = (Vec::new(), Vec::new());
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    for (line, content) in (1..).zip(text.split(['\n', '\r'])) {
        let mut words = content.split_whitespace();
        match words.next().unwrap_or("solid").to_ascii_lowercase().as_str() {
            "solid" | "endsolid" | "facet" | "outer" | "endfacet" => {}
            "vertex" => match words.map(str::parse).collect::<Result<Vec<f64>, _>>().as_deref() {
                Ok(&[x, y, z]) => corners.push(Vec3::new(x, y, z)),
                _ => return Err(format!("line {line}: a vertex has three numbers")),
            },
            "endloop" => match <[Vec3; 3]>::try_from(std::mem::take(&mut corners)) {
                Ok(triangle) => triangles.push(triangle),
                Err(corners) => {
                    return Err(format!("line {line}: this loop has {} vertices", corners.len()));
                }
            },
            _ => return Err(format!("line {line} is not a line of an STL file")),
        }
    }
    if corners.is_empty() { Ok(triangles) } else { Err("it ends within a triangle".into()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "solid a\r\n facet normal 0 0 1\r\n outer loop\r\n vertex 0 0 0\r\n \
        VERTEX 1.0E+00 0 0\r\n vertex 0 1 0\r\n endloop\r\n endfacet\r\nendsolid\r\n";

    #[test]
    fn text_and_binary_give_the_same_triangle() {
        let mut bytes = b"solid, but binary".to_vec();
        bytes.resize(80, b' ');
        bytes.extend(1u32.to_le_bytes());
        bytes.extend(
            [0f32, 0., 1., 0., 0., 0., 1., 0., 0., 0., 1., 0.].map(f32::to_le_bytes).concat(),
        );
        bytes.extend([0, 0]);
        assert_eq!(parse(&bytes), Ok(vec![[Vec3::ZERO, Vec3::X, Vec3::Y]]));
        assert_eq!(parse(&bytes), parse(TEXT.as_bytes()));
        assert!(parse(&bytes[..120]).unwrap_err().contains("should have 134"));
    }

    #[test]
    fn faults_are_placed() {
        for (from, to, message) in [("1.0E+00", "1,0", "line 5"), ("1.0E+00", "nan", "triangle 1")]
        {
            assert!(parse(TEXT.replace(from, to).as_bytes()).unwrap_err().contains(message));
        }
    }
}
