//! Moves particles between ranks.
