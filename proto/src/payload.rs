//! Lets a node send any message without naming its variant.

use crate::*;

macro_rules! payloads {
    ($($message:ident),* $(,)?) => {
        impl Payload {
            /// Its message's name.
            pub fn name(&self) -> &'static str {
                match self {
                    $(Self::$message(_) => stringify!($message),)*
                }
            }
        }
    $(
        impl From<$message> for Payload {
            #[inline]
            fn from(message: $message) -> Self {
                Self::$message(message.into())
            }
        }
    )*};
}

payloads!(
    AtoCommand,
    AtoRequest,
    AtoStatus,
    AtoSupervision,
    AtoWires,
    BaliseRead,
    CabInput,
    CabMotion,
    CabView,
    CabinAlarm,
    Call,
    CommandResult,
    ConsoleInput,
    ConsoleView,
    CrossingCommand,
    CrossingDemand,
    CrossingInputs,
    CrossingOrder,
    CrossingReport,
    Desk,
    DriverRequest,
    EvcDisplay,
    Fault,
    FieldCommand,
    FieldState,
    HandoverMessage,
    InterlockingCommand,
    InterlockingState,
    Lamps,
    Odometry,
    OrdersInForce,
    PeerMessage,
    PlatformCommand,
    PlatformTruth,
    PlatformView,
    RadioFrame,
    RbcAnswer,
    RbcCommand,
    RbcQuestion,
    Remark,
    Remedies,
    Reminder,
    SeatInput,
    SeatStatus,
    Sight,
    SignOfLife,
    StateRequest,
    Surroundings,
    TrackDangers,
    TrainCommands,
    TrainInputs,
    TrainReports,
    Truth,
    VehicleOrder,
    VehicleSensors,
    VehicleStatus,
);
