//! Closed surfaces of segments or triangles.
