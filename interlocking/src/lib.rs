//! Routes and their locks.
