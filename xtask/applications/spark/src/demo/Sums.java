package demo;

import java.util.Arrays;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import scala.Tuple2;

public class Sums {
    public static void main(String[] arguments) {
        SparkConf settings = new SparkConf().setMaster("local[1]").setAppName("sums");
        try (JavaSparkContext spark = new JavaSparkContext(settings.set("spark.ui.enabled", "false"))) {
            JavaPairRDD<Integer, Integer> byParity =
                    spark.parallelize(Arrays.asList(1, 2, 3, 4)).mapToPair(n -> new Tuple2<>(n % 2, n));
            System.out.println("Sums: " + byParity.reduceByKey(Integer::sum).sortByKey().collect());
        }
    }
}
