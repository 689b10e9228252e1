/* Finds the name of the Oat function at an address, in the executable's own table of symbols. A
 * table made by the compiler would take each function's address, and so hinder LLVM. */

#ifdef __APPLE__
static int load_symbols(void) { return 1; }

static const char *symbol_at(uintptr_t address) {
  Dl_info found;
  return dladdr((const void *)address, &found) ? found.dli_sname : NULL;
}
#else
static const Elf64_Sym *symbols;
static size_t symbol_count;
static const char *symbol_names;
/* How far the executable was moved when it was loaded. */
static uintptr_t load_offset;

/* Gives 0 if there is no table, as in an executable that was stripped. */
static int load_symbols(void) {
  int file = open("/proc/self/exe", O_RDONLY);
  if (file < 0) return 0;
  const char *image = mmap(NULL, (size_t)lseek(file, 0, SEEK_END), PROT_READ, MAP_PRIVATE, file, 0);
  if (image == MAP_FAILED || memcmp(image, ELFMAG, SELFMAG) != 0) return 0;
  const Elf64_Ehdr *header = (const Elf64_Ehdr *)image;
  const Elf64_Shdr *sections = (const Elf64_Shdr *)(image + header->e_shoff);
  for (size_t i = 0; i < header->e_shnum; i++) {
    if (sections[i].sh_type != SHT_SYMTAB) continue;
    symbols = (const Elf64_Sym *)(image + sections[i].sh_offset);
    symbol_count = sections[i].sh_size / sizeof *symbols;
    symbol_names = image + sections[sections[i].sh_link].sh_offset;
  }
  for (size_t i = 0; i < symbol_count; i++) {
    if (strcmp(symbol_names + symbols[i].st_name, "oat_index_fault") != 0) continue;
    load_offset = (uintptr_t)oat_index_fault - symbols[i].st_value;
    return 1;
  }
  return 0;
}

static const char *symbol_at(uintptr_t address) {
  for (size_t i = 0; i < symbol_count; i++) {
    /* A function's first address is a pointer to it, and no call returns there. */
    uintptr_t offset = address - load_offset - symbols[i].st_value;
    if (ELF64_ST_TYPE(symbols[i].st_info) == STT_FUNC && offset > 0 && offset <= symbols[i].st_size) {
      return symbol_names + symbols[i].st_name;
    }
  }
  return NULL;
}
#endif

/* The Oat function that a call would return to at `address`, or NULL. Its name ends at a zero byte,
 * or at the `.` of a copy such as `sum.avx2`. */
static const char *function_at(uintptr_t address) {
  const char *symbol = symbol_at(address);
  if (!symbol) return NULL;
  if (strncmp(symbol, "oat.", 4) == 0) return symbol + 4;
  return strcspn(symbol, ".") == 7 && strncmp(symbol, "program", 7) == 0 ? symbol : NULL;
}
