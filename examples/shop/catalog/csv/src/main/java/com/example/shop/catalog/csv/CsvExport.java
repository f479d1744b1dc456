package com.example.shop.catalog.csv;

import com.example.shop.catalog.Catalog;
import com.example.shop.catalog.Product;
import java.io.IOException;
import org.apache.commons.csv.CSVFormat;

public final class CsvExport {
    private CsvExport() {}

    public static void write(Catalog catalog, Appendable out) throws IOException {
        CSVFormat.RFC4180.printRecord(out, "sku", "name", "net_price");
        for (Product product : catalog.products()) {
            CSVFormat.RFC4180.printRecord(out, product.sku(), product.name(), product.netPrice());
        }
    }
}
