// Maps each user to one of 16 shards in a little over 4 bits a user.

#include <trommel/value_map.h>

#include <cstdio>
#include <string>
#include <vector>

int main() {
  std::vector<trommel::ValueMap::Entry> entries(10000);
  for (size_t user = 0; user < entries.size(); ++user)
    entries[user] = {"user " + std::to_string(user), user % 16};
  const trommel::ValueMap shards(entries);

  std::printf("%zu bytes\n", shards.Save().size());
  return shards.Get("user 35") == 3U ? 0 : 1;
}
