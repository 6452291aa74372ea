//! Writing a tiny JDK image, the format of `lib/modules`.
//!
//! The table for looking a resource up by name is left blank, since classproof only lists them.

use classproof_asm::AssembledClass;
use libdeflater::Compressor;

const MAGIC: u32 = 0xCAFE_DADA;
const VERSION: u32 = 1 << 16;
const COMPRESSED_MAGIC: u32 = 0xCAFE_FAFA;

#[derive(Clone, Copy)]
pub(super) enum Storage {
    Plain,
    Zlib,
}

#[derive(Default)]
struct Image {
    /// For each resource, where its attributes start.
    offsets: Vec<u32>,
    attributes: Vec<u8>,
    strings: Vec<u8>,
    contents: Vec<u8>,
}

/// A little-endian image of one module.
pub(super) fn write(module: &str, classes: &[AssembledClass], storage: Storage) -> Vec<u8> {
    let mut image = Image::default();
    // An attribute that is left out reads as zero, which must be the empty string.
    image.add_string("");
    let module = image.add_string(module);
    for class in classes {
        image.add_class(module, class, storage);
    }
    image.finish()
}

impl Image {
    fn add_string(&mut self, text: &str) -> usize {
        let offset = self.strings.len();
        self.strings.extend(text.bytes().chain([0]));
        offset
    }

    fn add_class(&mut self, module: usize, class: &AssembledClass, storage: Storage) {
        let (package, base) = class.name.rsplit_once('/').unwrap_or(("", &class.name));
        let [package, base, extension] = [package, base, "class"].map(|it| self.add_string(it));
        let (stored, compressed_size) = match storage {
            Storage::Plain => (class.bytes.clone(), 0),
            Storage::Zlib => {
                let stored = compressed(&class.bytes, self.add_string("zip"));
                let size = stored.len();
                (stored, size)
            }
        };
        let (offset, size) = (self.contents.len(), class.bytes.len());
        self.add_attributes([module, package, base, extension, offset, compressed_size, size]);
        self.contents.extend(stored);
    }

    /// Writes each attribute as a byte with its kind and its length less one, followed by its
    /// value. Kind zero ends the list.
    fn add_attributes(&mut self, values: [usize; 7]) {
        self.offsets.push(self.attributes.len() as u32);
        for (kind, value) in (1..).zip(values).filter(|&(_, value)| value != 0) {
            self.attributes.push(kind << 3 | 1);
            self.attributes.extend(u16::try_from(value).expect("the image is tiny").to_be_bytes());
        }
        self.attributes.push(0);
    }

    fn finish(self) -> Vec<u8> {
        let [count, attributes, strings] =
            [self.offsets.len(), self.attributes.len(), self.strings.len()].map(|it| it as u32);
        let header = [MAGIC, VERSION, 0, count, count, attributes, strings];
        let lookup_table = vec![0; self.offsets.len()];
        let words = header.into_iter().chain(lookup_table).chain(self.offsets);
        let bytes = words.flat_map(u32::to_le_bytes);
        bytes.chain(self.attributes).chain(self.strings).chain(self.contents).collect()
    }
}

/// A header that names the decompressor by the offset of a string, then a zlib stream.
fn compressed(bytes: &[u8], decompressor: usize) -> Vec<u8> {
    let mut compressor = Compressor::default();
    let mut stream = vec![0; compressor.zlib_compress_bound(bytes.len())];
    let length = compressor.zlib_compress(bytes, &mut stream).expect("the bound holds");
    let (no_configuration, is_last) = ([0xFF; 4], [1]);
    [
        &COMPRESSED_MAGIC.to_le_bytes()[..],
        &(length as u64).to_le_bytes(),
        &(bytes.len() as u64).to_le_bytes(),
        &(decompressor as u32).to_le_bytes(),
        &no_configuration,
        &is_last,
        &stream[..length],
    ]
    .concat()
}
