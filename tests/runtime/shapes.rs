//! Lists, records and text that compiled code keeps unboxed.
