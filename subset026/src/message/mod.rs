//! Radio messages (8.4.4 to 8.7).

/// Declares the messages of one direction. A row is the number, the name, the case and its variables.
macro_rules! messages {
    (
        $(#[$doc:meta])* $body:ident;
        $($(#[$attribute:meta])* $number:literal $name:literal $case:ident
            $({ $($(#[$field_doc:meta])* $field:ident: $type:ty),* $(,)? })? $(($inner:ty))?;)*
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq)]
        pub enum $body {
            $(
                #[doc = concat!("Message ", $number, ": ", $name, ".")]
                $(#[$attribute])*
                $case $({ $($(#[$field_doc])* $field: $type),* })? $(($inner))?,
            )*
        }

        impl $body {
            /// NID_MESSAGE.
            pub const fn number(&self) -> u8 {
                match self {
                    $(Self::$case { .. } => $number,)*
                }
            }

            pub const fn name(&self) -> &'static str {
                match self {
                    $(Self::$case { .. } => $name,)*
                }
            }

            /// NID_MESSAGE, and the case that it stands for.
            fn identify(&mut self, c: &mut Coder) {
                c.require_supported_version();
                let number = c.exchange(NID_MESSAGE, self.number());
                match number {
                    _ if !c.reading() => {}
                    $($number => {
                        *self = Self::$case $({ $($field: Default::default()),* })? $((<$inner>::default()))?
                    })*
                    _ => c.fail(Problem::UnknownMessage(number)),
                }
                if !self.exists_in(c.version) {
                    c.fail(Problem::UnknownMessage(number));
                }
                c.heading(self.name());
            }
        }
    };
}

mod track;
mod train;

pub use track::{TrackBody, TrackMessage};
pub use train::{RequestReasons, TrainBody, TrainMessage};

/// A message or telegram in one line: its title, then the numbers of its packets.
pub(crate) fn summary(title: String, packets: impl Iterator<Item = u8>) -> String {
    let packets: Vec<u8> = packets.collect();
    if packets.is_empty() { title } else { format!("{title} {packets:?}") }
}
