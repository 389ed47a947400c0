//! IANA time zones. Their data is bundled, so that an answer does not depend on the machine.

use crate::Builtin;
use lion_core::error::Result;

/// A zone, or UTC for `None`.
pub(super) struct Zone(Option<rules::Rules>);

impl Zone {
    #[inline(always)]
    pub(super) fn named(builtin: &Builtin, name: Option<&str>) -> Result<Self> {
        let rules = name.map(|name| rules::Rules::named(builtin, name));
        Ok(Self(rules.transpose()?))
    }

    /// How many milliseconds its clocks are ahead of UTC at `time`.
    #[inline(always)]
    pub(super) fn offset_at(&self, time: i64) -> i64 {
        self.0.as_ref().map_or(0, |rules| rules.offset_at(time))
    }

    /// The time at which its clocks show `local`. If they do twice, it is the first; if they skip
    /// it, it is as much later as they skip.
    #[inline(always)]
    pub(super) fn time_of(&self, local: i64) -> i64 {
        local - self.0.as_ref().map_or(0, |rules| rules.offset_of(local))
    }
}

#[cfg(feature = "zones")]
mod rules {
    use jiff::Timestamp;
    use jiff::tz::{AmbiguousOffset, Offset, TimeZone, TimeZoneDatabase};

    use crate::time::SECOND;
    use crate::{Builtin, unusable};
    use lion_core::error::Result;
    use lion_core::limits::meter;
    use lion_core::value::print::excerpt;

    /// What it takes to find a zone, in steps.
    const LOOKUP: usize = 8;

    pub(super) struct Rules(TimeZone);

    impl Rules {
        pub(super) fn named(builtin: &Builtin, name: &str) -> Result<Self> {
            meter::work(LOOKUP)?;
            meter::scan(name.len())?;
            let zone = TimeZoneDatabase::bundled().get(name).ok();
            let known = zone.filter(|zone| !zone.is_unknown());
            known.map(Self).ok_or_else(|| {
                let name = excerpt(name);
                unusable(
                    builtin,
                    format_args!(r#"{name} is not an IANA time zone, such as "Europe/Oslo""#),
                )
            })
        }

        pub(super) fn offset_at(&self, time: i64) -> i64 {
            i64::from(self.0.to_offset(timestamp(time)).seconds()) * SECOND
        }

        /// The offset by which clocks that show `local` are to be read.
        pub(super) fn offset_of(&self, local: i64) -> i64 {
            let shown = Offset::UTC.to_datetime(timestamp(local));
            let (AmbiguousOffset::Unambiguous { offset }
            | AmbiguousOffset::Gap { before: offset, .. }
            | AmbiguousOffset::Fold { before: offset, .. }) =
                self.0.to_ambiguous_timestamp(shown).offset();
            i64::from(offset.seconds()) * SECOND
        }
    }

    fn timestamp(time: i64) -> Timestamp {
        let nearest_end = if time < 0 {
            Timestamp::MIN
        } else {
            Timestamp::MAX
        };
        Timestamp::from_second(time.div_euclid(SECOND)).unwrap_or(nearest_end)
    }
}

#[cfg(not(feature = "zones"))]
mod rules {
    use crate::{Builtin, lacking};
    use lion_core::error::Result;

    pub(super) enum Rules {}

    impl Rules {
        pub(super) fn named(builtin: &Builtin, _name: &str) -> Result<Self> {
            Err(lacking(builtin, "a time zone", "zones"))
        }

        pub(super) fn offset_at(&self, _time: i64) -> i64 {
            match *self {}
        }

        pub(super) fn offset_of(&self, _local: i64) -> i64 {
            match *self {}
        }
    }
}
