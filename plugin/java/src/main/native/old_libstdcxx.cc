// What a new compiler's code calls, and the libstdc++ of GCC 8 lacks. Only a
// release build links this, once for each ABI of std::string. It cannot link
// libstdc++ statically instead, since strings that RocksDB's copy made would
// then be freed by another.
#include <cxxabi.h>

#include <exception>
#include <new>
#include <sstream>
#include <string>
#include <typeinfo>

// The headers expect the library to have these instances.
template std::basic_ostringstream<char>::basic_ostringstream();
#if _GLIBCXX_RELEASE >= 13 && _GLIBCXX_USE_CXX11_ABI
template void std::basic_string<char>::_M_replace_cold(char*, size_t,
                                                       const char*, size_t,
                                                       size_t);
#endif

// One copy of these serves both ABIs.
#if _GLIBCXX_USE_CXX11_ABI
namespace trommel::java {

[[noreturn]] void ThrowBadArrayLength() asm(
    "_ZSt28__throw_bad_array_new_lengthv");
void ThrowBadArrayLength() { throw std::bad_array_new_length(); }

// For an exception that leaves a noexcept function.
[[noreturn]] void CallTerminate(void* exception) asm("__cxa_call_terminate");
void CallTerminate(void* exception) {
  if (exception != nullptr) __cxxabiv1::__cxa_begin_catch(exception);
  std::terminate();
}

// Only code that was compiled with RTTI can ask for this tag.
bool IsMakeSharedTag(const std::type_info& type) asm(
    "_ZNSt19_Sp_make_shared_tag5_S_eqERKSt9type_info");
bool IsMakeSharedTag(const std::type_info& /*type*/) { return false; }

}  // namespace trommel::java
#endif
