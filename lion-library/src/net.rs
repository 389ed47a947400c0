//! `net/contains?`

use std::net::IpAddr;

use super::unusable;
use lion_core::error::{Error, Result};
use lion_core::limits::meter;
use lion_core::value::print::excerpt;

builtins! { net:
    /// Whether the IPv4 or IPv6 `address` is in the network `cidr`, which without a `/` is one
    /// address. An IPv4-mapped address counts as IPv4. Other text is an error.
    /// Example: `["net/contains?", "10.32.0.0/11", "::ffff:10.40.1.2"]` gives `true`.
    "net/contains?" => fn contains(cidr: &str, address: &str) -> Result<bool> {
        meter::scan(cidr.len() + address.len())?;
        let network = Network::parse(cidr).ok_or_else(|| unreadable(cidr, r#"a network such as "10.0.0.0/8""#))?;
        let address = address.parse().map_err(|_| unreadable(address, "an IP address"))?;
        Ok(network.contains(address))
    }
}

struct Network {
    address: IpAddr,
    /// How many of the last bits of an address are free.
    host_bits: u32,
}

impl Network {
    fn parse(cidr: &str) -> Option<Self> {
        let (address, prefix) = match cidr.split_once('/') {
            Some((address, prefix)) => (address, Some(prefix)),
            None => (cidr, None),
        };
        let address: IpAddr = address.parse().ok()?;
        let width: u32 = if address.is_ipv4() { 32 } else { 128 };
        let host_bits = match prefix {
            Some(prefix) if prefix.starts_with('+') => return None,
            Some(prefix) => width.checked_sub(prefix.parse().ok()?)?,
            None => 0,
        };
        // A network that is wider than all the mapped addresses stays one of IPv6.
        let address = if host_bits <= 32 {
            address.to_canonical()
        } else {
            address
        };
        Some(Self { address, host_bits })
    }

    fn contains(&self, address: IpAddr) -> bool {
        let differing_bits = match (self.address, address.to_canonical()) {
            (IpAddr::V4(a), IpAddr::V4(b)) => u128::from(a.to_bits() ^ b.to_bits()),
            (IpAddr::V6(a), IpAddr::V6(b)) => a.to_bits() ^ b.to_bits(),
            _ => return false,
        };
        differing_bits.unbounded_shr(self.host_bits) == 0
    }
}

#[cold]
fn unreadable(text: &str, expected: &str) -> Error {
    unusable(
        &contains::ENTRY,
        format_args!("{} is not {expected}", excerpt(text)),
    )
}
