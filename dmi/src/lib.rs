//! A unit's cabs: display, desk and view ahead, and their page.
