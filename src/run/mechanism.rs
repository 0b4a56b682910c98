//! From the keys of a reacting gas to its mechanism and compositions.
