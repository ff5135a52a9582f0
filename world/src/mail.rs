//! What the world does with each message that it gets.

use etcs_bus::{Address, Envelope, Outbox};
use etcs_proto::call::{Content, Report};
use etcs_proto::field_command::Command;
use etcs_proto::radio_frame::Number;
use etcs_proto::{Cab, Call, Lie, Payload, RadioFrame, Role};
use etcs_units::Tick;

use crate::World;
use crate::couplers::Coupler;

impl World {
    pub(crate) fn receive(
        &mut self,
        Envelope { from, payload, .. }: &Envelope,
        now: Tick,
        outbox: &mut Outbox,
    ) {
        match (payload, from.role, self.railway.units.checked(from.index)) {
            (Payload::Desk(desk), Role::Dmi | Role::Driverless, Some(unit))
                if desk.cab() != Cab::None && !desk.lever.is_nan() =>
            {
                let presses_connect = desk.connect && !self.units[unit.index()].desks[desk.cab()].connect;
                self.units[unit.index()].set_desk(*desk, now);
                let train = self.rewire(unit);
                if presses_connect {
                    self.connect(Coupler { unit, cab: desk.cab() });
                }
                if desk.doors.is_some() {
                    self.work_doors(unit, desk, now);
                }
                // At once, so that a button counts even if it is let go within the tick.
                self.uncouple_where_asked(train);
            }
            (Payload::CrossingCommand(command), Role::Crossing, _) => {
                self.crossings.obey(from.index, *command)
            }
            (Payload::StateRequest(_), Role::Crossing, _) => self.crossings.report_again(from.index),
            (Payload::StateRequest(_), Role::Ato, Some(unit)) => self.meet_ato(unit),
            (Payload::AtoCommand(command), Role::Ato, Some(unit)) => self.obey_ato(unit, *command, now),
            (Payload::SignOfLife(sign), ..) => self.hear_sign_of_life(*from, *sign, now),
            (Payload::StateRequest(_), Role::Onboard, Some(unit)) => self.meet_new_evc(unit, now, outbox),
            (Payload::StateRequest(_), Role::Dmi, Some(unit)) => self.meet_new_dmi(unit, now, outbox),
            (Payload::TrainCommands(commands), Role::Onboard, Some(unit)) => {
                self.units[unit.index()].commands = *commands;
                self.rewire(unit);
            }
            (Payload::RadioFrame(frame), Role::Onboard, Some(unit)) if frame.rbc == Number::Short as u32 => {
                let layout = &self.railway.layout;
                if let Some(track) = layout.tracks.checked(self.units[unit.index()].end_a.track) {
                    let rbc = layout.rbcs[layout.tracks[track].rbc].identity;
                    self.radio.accept(*from, &RadioFrame { rbc, ..frame.clone() }, now);
                }
            }
            (Payload::RadioFrame(frame), ..) => self.radio.accept(*from, frame, now),
            (Payload::Call(call), Role::Dmi, Some(unit))
                if call.content == Some(Content::Report(Report::ReadyToCouple.into())) =>
            {
                self.units_beside(unit)
                    .for_each(|other| outbox.send(Address::dmi(other.0), Call::clone(call)));
            }
            (Payload::Call(call), Role::Dmi, Some(unit)) if self.radio.reaches(unit) => {
                outbox.send(Address::DISPATCHER, Call::clone(call));
            }
            (Payload::Call(call), Role::Dispatcher, _)
                if self.railway.units.checked(call.unit).is_some_and(|unit| self.radio.reaches(unit)) =>
            {
                outbox.send(Address::dmi(call.unit), Call::clone(call));
            }
            (Payload::FieldCommand(order), ..) => match order.command {
                Some(Command::MovePoints(order)) if order.lie() != Lie::Unknown => {
                    if let Some(points) = self.railway.layout.points.checked(order.points) {
                        self.move_points(points, order.lie(), now);
                    }
                }
                Some(Command::ResetSection(section)) => {
                    if let Some(section) = self.railway.layout.sections.checked(section) {
                        self.field.reset(&self.railway.layout, section);
                    }
                }
                Some(Command::Signal(signal)) => {
                    if let Some(board) = self.railway.layout.boards.checked(signal.board) {
                        self.set_signal(board, signal.proceed);
                    }
                }
                Some(Command::ReportAll(_)) => self.field.report_all = true,
                _ => {}
            },
            (Payload::PlatformCommand(command), Role::Attendant, _) => {
                self.platforms.obey(from.index, *command, now)
            }
            (Payload::Remedies(remedies), ..) => self.platforms.fit(remedies),
            (Payload::Fault(fault), ..) => {
                self.suffer(fault, now, outbox);
                self.update_dangers(outbox);
            }
            _ => {}
        }
    }
}
