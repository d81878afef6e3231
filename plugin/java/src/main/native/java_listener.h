// Trommel's listener, in the shape that RocksJava expects of every listener.
#pragma once

#include <jni.h>
#include <rocksdb/listener.h>

#include <memory>
#include <string>

#include "plugin/budget/listener.h"

namespace trommel::java {

// The layout of RocksJava's JniCallback, whose header is not installed.
class JniCallbackLayout {
 public:
  explicit JniCallbackLayout(jobject object) : object_(object) {}
  virtual ~JniCallbackLayout() = default;

  jobject object() const { return object_; }

 protected:
  JavaVM* vm_ = nullptr;
  jobject object_;
};

// RocksJava's Options.listeners() casts each listener to a class with these two
// bases, in this order, and reads the Java object from the first. The events
// themselves never enter Java.
class JavaListener final : public JniCallbackLayout,
                           public rocksdb::EventListener {
 public:
  using JniCallbackLayout::JniCallbackLayout;

  const char* Name() const override { return listener_->Name(); }

  // RocksDB leaves a listener without an id out of its option strings.
  // RocksJava's getDBOptions() can parse none that names a listener.
  std::string GetId() const override { return ""; }

// .ci/stages/java checks that these are all the events that the listener uses.
#define TROMMEL_FORWARD(Event, Argument)                \
  void Event(Argument argument) override { /* NOLINT */ \
    listener_->Event(argument);                         \
  }
#define TROMMEL_FORWARD_WITH_DB(Event, Info)                        \
  void Event(rocksdb::DB* db, const rocksdb::Info& info) override { \
    listener_->Event(db, info);                                     \
  }
  TROMMEL_FORWARD_WITH_DB(OnFlushBegin, FlushJobInfo)
  TROMMEL_FORWARD_WITH_DB(OnFlushCompleted, FlushJobInfo)
  TROMMEL_FORWARD_WITH_DB(OnCompactionBegin, CompactionJobInfo)
  TROMMEL_FORWARD_WITH_DB(OnCompactionCompleted, CompactionJobInfo)
  TROMMEL_FORWARD_WITH_DB(OnExternalFileIngested, ExternalFileIngestionInfo)
  TROMMEL_FORWARD(OnTableFileCreationStarted,
                  const rocksdb::TableFileCreationBriefInfo&)
  TROMMEL_FORWARD(OnTableFileCreated, const rocksdb::TableFileCreationInfo&)
  TROMMEL_FORWARD(OnTableFileDeleted, const rocksdb::TableFileDeletionInfo&)
  TROMMEL_FORWARD(OnColumnFamilyHandleDeletionStarted,
                  rocksdb::ColumnFamilyHandle*)
#undef TROMMEL_FORWARD
#undef TROMMEL_FORWARD_WITH_DB

 private:
  const std::unique_ptr<rocksdb::EventListener> listener_ =
      plugin::NewListener();
};

}  // namespace trommel::java
