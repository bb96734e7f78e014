//! An image as a static Linux executable, with a symbol table for `perf` and `gdb`.

use object::write::elf::{FileHeader, ProgramHeader, SectionHeader, Sym, Writer};
use object::{Endianness, elf};

use super::stubs::START_STUB;
use super::{Image, PAGE_BYTES};
use crate::Target;
use crate::layout::WORKSPACE_BYTES;

/// The file is mapped here, above the words of all characters, which the write barrier relies on.
const FILE_ADDRESS: usize = 0x2000_0000;

/// The code follows the headers. AArch64's `adrp` needs it to start at a multiple of 4096.
const CODE_OFFSET: usize = 4096;
const CODE_ADDRESS: usize = FILE_ADDRESS + CODE_OFFSET;

impl Image {
    pub fn executable(&self) -> Vec<u8> {
        let data = self.data_at(CODE_ADDRESS);
        let mut file = Vec::new();
        let mut writer = Writer::new(Endianness::Little, true, &mut file);
        let segments = self.segments();
        writer.reserve_file_header();
        writer.reserve_program_headers(segments.len() as u32);
        writer.reserve_until(CODE_OFFSET + self.code.len() + data.len());

        let names = [".text", ".data"].map(|name| writer.add_section_name(name.as_bytes()));
        let [text, _] = [(); 2].map(|()| writer.reserve_section_index());
        let symbols: Vec<Sym> = (self.functions.iter())
            .map(|(name, offset, size)| {
                writer.reserve_symbol_index(Some(text));
                let is_nameable = !name.is_empty() && !name.contains('\0');
                Sym {
                    name: is_nameable.then(|| writer.add_string(name.as_bytes())),
                    section: Some(text),
                    st_info: elf::STB_LOCAL << 4 | elf::STT_FUNC,
                    st_other: elf::STV_DEFAULT,
                    st_shndx: 0,
                    st_value: (CODE_ADDRESS + offset) as u64,
                    st_size: *size as u64,
                }
            })
            .collect();
        writer.reserve_symtab_section_index();
        writer.reserve_strtab_section_index();
        writer.reserve_shstrtab_section_index();
        writer.reserve_symtab();
        writer.reserve_strtab();
        writer.reserve_shstrtab();
        writer.reserve_section_headers();

        writer.write_file_header(&self.file_header()).expect("a vector can grow");
        writer.write_align_program_headers();
        segments.iter().for_each(|segment| writer.write_program_header(segment));
        writer.pad_until(CODE_OFFSET);
        writer.write(&self.code);
        writer.write(&data);
        writer.write_null_symbol();
        symbols.iter().for_each(|symbol| writer.write_symbol(symbol));
        writer.write_strtab();
        writer.write_shstrtab();

        writer.write_null_section_header();
        for (name, section) in names.into_iter().zip(self.sections()) {
            writer.write_section_header(&SectionHeader { name: Some(name), ..section });
        }
        writer.write_symtab_section_header(symbols.len() as u32 + 1);
        writer.write_strtab_section_header();
        writer.write_shstrtab_section_header();
        file
    }

    fn file_header(&self) -> FileHeader {
        FileHeader {
            os_abi: elf::ELFOSABI_NONE,
            abi_version: 0,
            e_type: elf::ET_EXEC,
            e_machine: match self.target {
                Target::X86_64 => elf::EM_X86_64,
                Target::Aarch64 => elf::EM_AARCH64,
            },
            e_entry: (CODE_ADDRESS + self.entries[START_STUB]) as u64,
            e_flags: 0,
        }
    }

    /// The code, the data with the workspace, and the note that the stack is not executable.
    fn segments(&self) -> [ProgramHeader; 3] {
        let segment =
            |p_type, p_flags, [offset, address, in_file, in_memory]: [usize; 4]| ProgramHeader {
                p_type,
                p_flags,
                p_offset: offset as u64,
                p_vaddr: address as u64,
                p_paddr: address as u64,
                p_filesz: in_file as u64,
                p_memsz: in_memory as u64,
                p_align: if p_type == elf::PT_LOAD { PAGE_BYTES as u64 } else { 16 },
            };
        let (code_end, data) = (CODE_OFFSET + self.code.len(), self.data_offset());
        let writable = self.workspace + WORKSPACE_BYTES as usize - data;
        let read_write = elf::PF_R | elf::PF_W;
        [
            segment(elf::PT_LOAD, elf::PF_R | elf::PF_X, [0, FILE_ADDRESS, code_end, code_end]),
            segment(
                elf::PT_LOAD,
                read_write,
                [code_end, CODE_ADDRESS + data, self.data.len(), writable],
            ),
            segment(elf::PT_GNU_STACK, read_write, [0; 4]),
        ]
    }

    fn sections(&self) -> [SectionHeader; 2] {
        let section = |flags: u32, [offset, address, size]: [usize; 3]| SectionHeader {
            name: None,
            sh_type: elf::SHT_PROGBITS,
            sh_flags: (elf::SHF_ALLOC | flags).into(),
            sh_addr: address as u64,
            sh_offset: offset as u64,
            sh_size: size as u64,
            sh_link: 0,
            sh_info: 0,
            sh_addralign: 16,
            sh_entsize: 0,
        };
        let (code, data) = (self.code.len(), self.data.len());
        [
            section(elf::SHF_EXECINSTR, [CODE_OFFSET, CODE_ADDRESS, code]),
            section(elf::SHF_WRITE, [CODE_OFFSET + code, CODE_ADDRESS + self.data_offset(), data]),
        ]
    }
}
