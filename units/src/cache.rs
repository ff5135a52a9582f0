//! A hint to the processor's cache. With hundreds of trains, a tick waits for memory more than it computes.

const LINE_BYTES: usize = 64;

/// Starts to fetch a value that is about to be read, but not what it points to. It changes no result.
#[inline]
pub fn prefetch<T: ?Sized>(value: &T) {
    let (start, bytes) = (std::ptr::from_ref(value).cast::<u8>(), size_of_val(value));
    let mut offset = 0;
    while offset < bytes {
        branches::prefetch_read_data::<u8, 0>(start.wrapping_add(offset));
        offset += LINE_BYTES;
    }
}
