//! Who has signed, and how: the `SignerInfo` of a PKCS #7 block (RFC 2315). The signature itself is
//! not checked.

/// The object identifiers of SHA-2 and SHA-3 start so.
const STRONG_DIGESTS: &[u8] = &[0x60, 0x86, 0x48, 0x01, 0x65, 0x03, 0x04, 0x02];
const SHA_1: &[u8] = &[0x2B, 0x0E, 0x03, 0x02, 0x1A];
const UNSIGNED_ATTRIBUTES: u8 = 0xA1;
const GENERALIZED_TIME: u8 = 0x18;
/// The JDK's policy is "SHA1 denyAfter 2019-01-01".
const FIRST_YEAR_WITHOUT_SHA_1: &[u8] = b"2019";

#[derive(Debug)]
pub(super) struct SignatureBlock {
    /// The issuer and the serial number of the signer's certificate.
    pub(super) signer: Box<[u8]>,
    /// Whether its time stamp is so early that every JVM trusts SHA-1 in it.
    pub(super) may_use_sha_1: bool,
}

impl SignatureBlock {
    /// It is `None` unless this is a block in DER, with a digest that every JVM trusts.
    pub(super) fn parse(bytes: &[u8]) -> Option<Self> {
        let (_, content_info) = elements(bytes).next()?;
        let (_, content) = elements(content_info).nth(1)?;
        let (_, signed_data) = elements(content).next()?;
        let (_, signer_infos) = elements(signed_data).last()?;
        let mut fields = elements(elements(signer_infos).next()?.1);
        let (_, signer) = fields.nth(1)?;
        let (_, algorithm) = elements(fields.next()?.1).next()?;
        let attributes = fields.find(|&(tag, _)| tag == UNSIGNED_ATTRIBUTES);
        let year = attributes.and_then(|(_, attributes)| year_of_time_stamp(attributes));
        let may_use_sha_1 = year.is_some_and(|year| year < FIRST_YEAR_WITHOUT_SHA_1);
        (algorithm.starts_with(STRONG_DIGESTS) || algorithm == SHA_1 && may_use_sha_1)
            .then(|| Self { signer: signer.into(), may_use_sha_1 })
    }
}

/// The time of a token (RFC 3161) comes before its certificates, so it is the first time in it.
fn year_of_time_stamp(attributes: &[u8]) -> Option<&[u8]> {
    let is_time = |it: &&[u8]| it[0] == GENERALIZED_TIME && it[2..].iter().all(u8::is_ascii_digit);
    attributes.windows(2 + "YYYYMMDDhhmmss".len()).find(is_time).map(|time| &time[2..6])
}

/// The tag and the content of each DER value, as far as they are well formed.
fn elements(mut rest: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    std::iter::from_fn(move || {
        let (tag, first) = (*rest.split_off_first()?, *rest.split_off_first()?);
        let length = match first {
            0..=0x7F => first.into(),
            0x81..=0x83 => {
                let digits = rest.split_off(..usize::from(first & 0x7F))?;
                digits.iter().fold(0, |length, &digit| length << 8 | usize::from(digit))
            }
            _ => return None,
        };
        Some((tag, rest.split_off(..length)?))
    })
}
