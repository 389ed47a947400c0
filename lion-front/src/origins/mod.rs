//! Where in the input each value came from, so that an error can name the data.
