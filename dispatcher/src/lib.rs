//! Traffic control and the console page.
