//! The fields and the checkpoint of DSMC.
