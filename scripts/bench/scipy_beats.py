"""The default yardstick: a plain SciPy beat finder for the first lead of a two-lead, 360 Hz, format 212 file."""
import sys

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import butter, find_peaks, sosfiltfilt

RATE_HZ = 360


def first_lead(path: str) -> np.ndarray:
    packed = np.fromfile(path, dtype=np.uint8)
    return packed[0::3] + 256.0 * (packed[1::3] % 16)


def find_beats(ecg: np.ndarray) -> np.ndarray:
    """Pan and Tompkins in outline: band-pass, slope, square, smooth, and peaks above a local mean."""
    qrs_band = butter(2, (5, 15), btype="bandpass", output="sos", fs=RATE_HZ)
    slope = np.gradient(sosfiltfilt(qrs_band, ecg))
    power = uniform_filter1d(np.square(slope), size=round(0.15 * RATE_HZ))
    local_mean = uniform_filter1d(power, size=4 * RATE_HZ)
    return find_peaks(power, height=local_mean, distance=RATE_HZ // 4)[0]


print(find_beats(first_lead(sys.argv[1])).size)
