mod chatter;
mod one_process;
#[cfg(feature = "zenoh")]
mod separate_hosts;
