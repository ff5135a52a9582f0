//! The cabs, tested through the mail that they get and send.

mod acknowledgement;
mod bench;
mod data_entry;
mod desk;
mod levels;
mod menus;
mod orders;
mod radio;
mod random_touches;
mod running;
mod settings;
mod sounds;
mod speed_colours;
mod start_up;
mod waiting;
