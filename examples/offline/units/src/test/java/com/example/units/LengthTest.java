package com.example.units;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class LengthTest {
    @Test
    void tenInchesAre254Millimetres() {
        assertEquals(254, Length.inchesToMillimetres(10), 1e-9);
    }
}
