//! What is physically so: trains, track equipment and the radio network.
