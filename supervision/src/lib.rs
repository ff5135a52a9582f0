//! Speed and distance monitoring after SUBSET-026 3.13.
