//! STL surfaces.
