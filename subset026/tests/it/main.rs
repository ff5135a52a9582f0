mod any_bytes;
mod consistency;
mod hostile_bytes;
mod listings;
mod quantities;
mod reference_vectors;
mod support;
mod version_1;
