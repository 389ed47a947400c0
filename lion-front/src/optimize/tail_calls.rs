//! Makes calls in tail position take constant space.
