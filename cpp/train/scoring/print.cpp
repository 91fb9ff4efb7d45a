#include "train/scoring/print.h"

#include <cmath>
#include <cstdio>
#include <string>

namespace afscope::train {
namespace {

void print_figure(const char* name, double value, int decimals) {
  if (!std::isnan(value)) std::printf("  %s %.*f", name, decimals, value);
}

void print_start(std::string_view what, std::size_t count) {
  std::printf("  %-44s n %7zu", std::string(what).c_str(), count);
}

}  // namespace

void print_confusion(std::string_view what, const Confusion& confusion) {
  print_start(what, confusion.total());
  print_figure("Se", confusion.sensitivity(), 2);
  if (confusion.tn + confusion.fp > 0) {
    print_figure("Sp", confusion.specificity(), 2);
    print_figure("PPV", confusion.ppv(), 2);
    print_figure("accuracy", confusion.accuracy(), 2);
    print_figure("F1", confusion.f1(), 2);
  }
  std::puts("");
}

void print_confusion(std::string_view what, const RhythmConfusion& confusion) {
  print_start(what, confusion.classes.front().total());
  print_figure("normal", confusion.of(Rhythm::kNormal).f1() / 100, 3);
  print_figure("AF", confusion.of(Rhythm::kAf).f1() / 100, 3);
  print_figure("other", confusion.of(Rhythm::kOther).f1() / 100, 3);
  print_figure("noisy", confusion.of(Rhythm::kNoisy).f1() / 100, 3);
  print_figure("F1", confusion.f1() / 100, 3);
  std::puts("");
}

}  // namespace afscope::train
