//! The ETCS language of SUBSET-026 3.6.0, chapters 7 and 8.
