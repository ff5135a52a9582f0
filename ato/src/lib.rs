//! Automatic driving, always under the supervision of the EVC.
