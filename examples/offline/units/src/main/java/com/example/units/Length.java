package com.example.units;

public final class Length {
    private Length() {}

    public static double inchesToMillimetres(double inches) {
        return inches * 25.4;
    }
}
