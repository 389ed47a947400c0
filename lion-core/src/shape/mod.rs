//! Descriptions of the data that rules run on.
