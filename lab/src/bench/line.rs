//! The benchmark's line and its traffic, written as the files that a user would write.

use std::fmt::Write;

use etcs_proto::run_spec::File;
use etcs_railway::timetable::time_of_day;
use etcs_units::Seconds;

use super::BenchOptions;

pub(super) const SCENARIO: &str = "bench.toml";
const LAYOUT: &str = "bench-layout.toml";
const TIMETABLE: &str = "bench-timetable.csv";

const BLOCK_M: u32 = 1500;
const SPEED_KMH: u32 = 160;
/// A whole overlap lies between a board and the end of its block.
const BOARD_M: u32 = BLOCK_M - 50;
const START_M: u32 = 300;
const STOP_M: u32 = 750;
const DWELL_S: u32 = 60;
const BLOCKS_A_TRAIN: u32 = 2;
const BLOCKS_A_STATION: u32 = 10;
const TRAINS_AN_RBC: u32 = 100;
/// No train can cover the blocks between two stations, and call at one, in less.
const STATION_TO_STATION_S: u32 = BLOCKS_A_STATION * BLOCK_M * 18 / (SPEED_KMH * 5) + DWELL_S;

pub(super) struct Line {
    trains: u32,
    seconds: u32,
    /// How many blocks each train's journey has. None comes to its end, so the load is constant.
    journey: u32,
}

impl Line {
    pub(super) fn new(&BenchOptions { trains, seconds }: &BenchOptions) -> Self {
        Self { trains, seconds, journey: seconds.div_ceil(STATION_TO_STATION_S) * BLOCKS_A_STATION + 2 }
    }

    pub(super) fn rbcs(&self) -> u32 {
        self.trains.div_ceil(TRAINS_AN_RBC)
    }

    pub(super) fn files(&self) -> Vec<File> {
        let files = [(SCENARIO, self.scenario()), (LAYOUT, self.layout()), (TIMETABLE, self.timetable())];
        files.map(|(name, text)| File { name: name.into(), text }).into()
    }

    fn layout(&self) -> String {
        let blocks = 0..self.trains * BLOCKS_A_TRAIN + self.journey;
        let track = |block: u32| {
            let rbc = 1 + (block / BLOCKS_A_TRAIN / TRAINS_AN_RBC).min(self.rbcs() - 1);
            let platform = if is_station(block) { ", platform = true" } else { "" };
            format!(
                "id = 'T{block}', from = 'j{block}', to = 'j{}', length_m = {BLOCK_M}, speed_kmh = {SPEED_KMH}, \
                 rbc = 'RBC{rbc}'{platform}",
                block + 1
            )
        };
        let board =
            |block| format!("id = 'B{block}', track = 'T{block}', at_m = {BOARD_M}, direction = 'up'");
        format!(
            "kind = 'layout'\nversion = 1\ntitle = 'The benchmark line'\n{}{}{}{NATIONAL_VALUES}",
            list("rbcs", (1..=self.rbcs()).map(|rbc| format!("id = 'RBC{rbc}', number = {rbc}"))),
            list("tracks", blocks.clone().map(track)),
            list("boards", blocks.map(board)),
        )
    }

    /// Each train's name, with its first block and those in which it stops.
    fn journeys(&self) -> impl Iterator<Item = (u32, u32, impl Iterator<Item = u32>)> {
        let journey = self.journey;
        (0..self.trains).map(move |train| {
            let (first, last) = (train * BLOCKS_A_TRAIN, train * BLOCKS_A_TRAIN + journey - 1);
            (10_001 + train, first, (first + 1..last).filter(|&block| is_station(block)).chain([last]))
        })
    }

    /// Its times are the earliest possible, so that only the calls and the train ahead hold a train up.
    fn timetable(&self) -> String {
        let mut text = String::from("# version = 1\ntrain,unit,track,arrival,departure\n");
        for (name, first, stops) in self.journeys() {
            let _ = writeln!(text, "{name},{name},T{first},,0:00");
            for block in stops {
                let seconds = (block - first) * (STATION_TO_STATION_S - DWELL_S) / BLOCKS_A_STATION;
                let _ = writeln!(text, ",,T{block},{}", time_of_day(Seconds::from_secs(seconds.into())));
            }
        }
        text
    }

    fn scenario(&self) -> String {
        let Self { trains, seconds, .. } = self;
        let mut text = format!(
            "kind = 'scenario'\nversion = 1\ntitle = 'The benchmark: {trains} trains for {seconds} s'\n\
             layout = '{LAYOUT}'\ntimetable = '{TIMETABLE}'\nstart_time = '0:00'\ntime_limit_s = {seconds}\n"
        );
        for (name, first, stops) in self.journeys() {
            let call =
                |block| format!(", 'stop {} m before board B{block}', 'wait {DWELL_S} s'", BOARD_M - STOP_M);
            let _ = write!(
                text,
                "\nunits.{name} = {{ type = 'high-speed', track = 'T{first}', at_m = {START_M}, direction = 'up' }}\n\
                 drivers.{name} = {{ unit = '{name}', duty = ['start a mission as train {name}'{}] }}\n",
                stops.map(call).collect::<String>()
            );
        }
        text
    }
}

/// Those of the built-in layouts.
const NATIONAL_VALUES: &str = "
[national_values]
V_NVSTFF = 40
V_NVONSIGHT = 40
V_NVREL = 15
D_NVROLL = 5
T_NVCONTACT = 35
M_NVCONTACT = 'service-brake'
";

fn is_station(block: u32) -> bool {
    block.is_multiple_of(BLOCKS_A_STATION)
}

fn list(key: &str, rows: impl Iterator<Item = String>) -> String {
    format!("\n{key} = [\n{}]\n", rows.map(|row| format!("  {{ {row} }},\n")).collect::<String>())
}
