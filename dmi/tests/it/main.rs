//! The cabs, tested through the mail that they get and send.

mod acknowledgement;
mod bench;
mod data_entry;
mod desk;
mod menus;
mod radio;
mod random_touches;
mod running;
mod speed_colours;
mod start_up;
