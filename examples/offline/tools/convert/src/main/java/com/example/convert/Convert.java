package com.example.convert;

import com.example.units.Length;
import org.apache.commons.lang3.StringUtils;

public final class Convert {
    private Convert() {}

    public static void main(String[] args) {
        for (String inches : args) {
            double millimetres = Length.inchesToMillimetres(Double.parseDouble(inches));
            System.out.println(StringUtils.leftPad(inches, 8) + " in = " + millimetres + " mm");
        }
    }
}
